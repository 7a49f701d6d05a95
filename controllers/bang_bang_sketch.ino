// An Arduino sketch: the simplest line follower, on an Adafruit Motor Shield v2.
// The sensors are on A0 (left) and A1 (right), and the motors on M1 (left) and M2 (right).

#include <Adafruit_MotorShield.h>

const int DARK = 450;  // the floor reads about 300, and the tape up to 800
const int POWER = 42;  // of 255

Adafruit_MotorShield shield;
Adafruit_DCMotor *leftMotor = shield.getMotor(1);
Adafruit_DCMotor *rightMotor = shield.getMotor(2);

void setup() {
  shield.begin();
  leftMotor->run(FORWARD);
  rightMotor->run(FORWARD);
}

// A wheel stops while its own sensor sees the line, which turns the robot back onto it.
void loop() {
  bool lineOnLeft = analogRead(A0) > DARK;
  bool lineOnRight = analogRead(A1) > DARK;
  leftMotor->setSpeed(lineOnLeft && !lineOnRight ? 0 : POWER);
  rightMotor->setSpeed(lineOnRight && !lineOnLeft ? 0 : POWER);
}

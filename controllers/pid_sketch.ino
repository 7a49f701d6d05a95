// An Arduino sketch: a PID line follower whose gains can be sent over Serial while it drives.
// Send a letter and a number, such as "s 70" for the speed, "p 0.2", "i 0" or "d 0.004".

#include <Adafruit_MotorShield.h>
#include <PID_v1.h>

double speed = 55;  // of 255
double kp = 0.2, ki = 0.0, kd = 0.004;
double difference, turn, centred = 0;

Adafruit_MotorShield shield;
PID steering(&difference, &turn, &centred, kp, ki, kd, REVERSE);

void setup() {
  Serial.begin(115200);
  shield.begin();
  steering.SetSampleTime(10);
  steering.SetOutputLimits(-255, 255);
  steering.SetMode(AUTOMATIC);
  report();
}

void loop() {
  if (Serial.available()) obey(Serial.readStringUntil('\n'));

  difference = analogRead(A0) - analogRead(A1);  // positive with the line to the left
  if (steering.Compute()) {
    drive(1, speed - turn);
    drive(2, speed + turn);
  }
}

void drive(int port, int power) {
  Adafruit_DCMotor *motor = shield.getMotor(port);
  motor->run(power < 0 ? BACKWARD : FORWARD);
  motor->setSpeed(min(abs(power), 255));
}

void obey(String command) {
  double value = command.substring(1).toFloat();
  switch (command[0]) {
    case 's': speed = value; break;
    case 'p': kp = value; break;
    case 'i': ki = value; break;
    case 'd': kd = value; break;
    default: Serial.println(F("Send s, p, i or d, and a number."));
  }
  steering.SetTunings(kp, ki, kd);
  report();
}

void report() {
  Serial.println("s " + String(speed, 0) + "  p " + String(kp, 3) + "  i " + String(ki, 3) + "  d " + String(kd, 4));
}

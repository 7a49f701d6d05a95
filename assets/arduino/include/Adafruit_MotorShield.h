// Adafruit's Motor Shield v2: DC motors.
#pragma once

#include "Wire.h"
#include "shield_motor.h"

class Adafruit_DCMotor : public trundle::ShieldMotor {
 public:
  Adafruit_DCMotor(int port) : ShieldMotor(port, 550) {}  // each write is a message on the I2C bus
  void setSpeedFine(uint16_t speed) { setSpeed(min(speed, 4095) / 16); }
  void fullOn() { setSpeed(255); }
  void fullOff() { setSpeed(0); }
};

class Adafruit_MotorShield {
 public:
  Adafruit_MotorShield(uint8_t = 0x60) {}
  bool begin(uint16_t = 1600, TwoWire * = &Wire) { return true; }
  Adafruit_DCMotor *getMotor(uint8_t port) {
    static Adafruit_DCMotor motors[] = {1, 2, 3, 4};  // shared, so that it works before this object is constructed
    return port >= 1 && port <= 4 ? motors + port - 1 : NULL;
  }
};

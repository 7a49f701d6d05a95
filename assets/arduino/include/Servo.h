// Continuous-rotation servos: still at 90 degrees or 1500 microseconds, and at full speed 500 microseconds either way.
#pragma once

#include "Arduino.h"

class Servo {
 public:
  uint8_t attach(int pin, int = 544, int = 2400) { return pin_ = pin, writeMicroseconds(pulse_), 0; }
  void detach() { trundle::set_servo(pin_, 0), pin_ = -1; }
  bool attached() { return pin_ >= 0; }
  void write(int value) { writeMicroseconds(value >= 544 ? value : 1500 + (constrain(value, 0, 180) - 90) * 10); }
  void writeMicroseconds(int pulse) { pulse_ = pulse, trundle::set_servo(pin_, constrain((pulse - 1500) / 500.0f, -1, 1)); }
  int read() { return 90 + (pulse_ - 1500) / 10; }
  int readMicroseconds() { return pulse_; }

 private:
  int pin_ = -1, pulse_ = 1500;
};

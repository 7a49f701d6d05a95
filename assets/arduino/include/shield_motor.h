// A DC motor on a numbered port, as both of Adafruit's shields have.
#pragma once

#include "Arduino.h"

#define FORWARD 1
#define BACKWARD 2
#define BRAKE 3
#define RELEASE 4

namespace trundle {

class ShieldMotor {
 public:
  ShieldMotor(int port, int micros_per_write) : port_(port), cost_(micros_per_write) {}
  void setSpeed(uint8_t speed) { speed_ = speed, send(1); }
  void run(uint8_t command) { way_ = command == FORWARD ? 1 : command == BACKWARD ? -1 : 0, send(2); }

 private:
  int port_, cost_, way_ = 0, speed_ = 0;

  void send(int writes) { spend(writes * cost_), set_port(port_, way_ * speed_ / 255.0f); }
};

}  // namespace trundle

// Adafruit's first motor shield: DC motors.
#pragma once

#include "shield_motor.h"

enum { MOTOR12_64KHZ, MOTOR12_8KHZ, MOTOR12_2KHZ, MOTOR12_1KHZ, MOTOR34_64KHZ, MOTOR34_8KHZ, MOTOR34_1KHZ };

class AF_DCMotor : public trundle::ShieldMotor {
 public:
  AF_DCMotor(uint8_t port, uint8_t = MOTOR12_1KHZ) : ShieldMotor(port, 50) {}
};

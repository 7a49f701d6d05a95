// A second port, such as a Bluetooth module's. It shares Serial's two ends.
#pragma once

#include "Arduino.h"

class SoftwareSerial : public HardwareSerial {
 public:
  SoftwareSerial(int, int, bool = false) {}
  bool listen() { return true; }
  bool isListening() { return true; }
  bool overflow() { return false; }
};

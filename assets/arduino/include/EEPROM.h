// A kilobyte that is blank at the start of every run, so that runs repeat.
#pragma once

#include "Arduino.h"

class EEPROMClass {
 public:
  struct Cell {
    EEPROMClass &memory;
    int at;
    operator uint8_t() const { return memory.read(at); }
    void operator=(uint8_t value) { memory.write(at, value); }
  };

  uint8_t read(int at) { return ~inverted[at & 1023]; }
  void write(int at, uint8_t value) { trundle::spend(3300), inverted[at & 1023] = ~value; }
  void update(int at, uint8_t value) { if (read(at) != value) write(at, value); }
  Cell operator[](int at) { return {*this, at}; }
  int length() { return 1024; }
  template <class Any> Any &get(int at, Any &value) {
    for (size_t n = 0; n < sizeof value; n++) ((uint8_t *)&value)[n] = read(at + n);
    return value;
  }
  template <class Any> void put(int at, const Any &value) {
    for (size_t n = 0; n < sizeof value; n++) update(at + n, ((const uint8_t *)&value)[n]);
  }

 private:
  uint8_t inverted[1024];  // a blank byte reads 255
};

extern EEPROMClass EEPROM;

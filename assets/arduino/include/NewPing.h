// An ultrasonic sensor, read through its echo pin. With nothing in range, every reading is 0.
#pragma once

#include "Arduino.h"

#define NO_ECHO 0
#define US_ROUNDTRIP_CM 57
#define US_ROUNDTRIP_IN 146

class NewPing {
 public:
  NewPing(int, int echo, unsigned most_cm = 500) : echo_(echo), most_cm_(most_cm) {}

  unsigned ping(unsigned most_cm = 0) {
    if (most_cm) most_cm_ = most_cm;
    trundle::spend(450);  // the burst goes out before the echo pin rises
    return pulseIn(echo_, HIGH, (most_cm_ + 1) * US_ROUNDTRIP_CM);
  }
  unsigned long ping_cm(unsigned most_cm = 0) { return convert_cm(ping(most_cm)); }
  unsigned long ping_in(unsigned most_cm = 0) { return convert_in(ping(most_cm)); }
  unsigned long ping_median(uint8_t count = 5, unsigned most_cm = 0) {
    unsigned sorted[256], heard = 0;
    for (int n = 0; n < count; n++) {
      if (n) delay(29);  // for the last echo to die away
      unsigned echo = ping(most_cm);
      if (echo == NO_ECHO) continue;
      unsigned at = heard++;
      for (; at && sorted[at - 1] > echo; at--) sorted[at] = sorted[at - 1];
      sorted[at] = echo;
    }
    return heard ? sorted[heard / 2] : NO_ECHO;
  }
  static unsigned convert_cm(unsigned micros) { return micros / US_ROUNDTRIP_CM; }
  static unsigned convert_in(unsigned micros) { return micros / US_ROUNDTRIP_IN; }

 private:
  int echo_;
  unsigned most_cm_;
};

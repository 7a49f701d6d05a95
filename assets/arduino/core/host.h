// What passes between a sketch's process and the simulator. trundle/_scripting/board.py is the other end.
#pragma once

namespace trundle {

enum { PINS = 70, PORTS = 4, CHANNELS = PINS + PORTS, SIDES = 2, NONE = -1 };
enum { EXIT_SPINNING = 86 };

// A channel is a pin, or after those a motor shield's port.
struct Motor { int port, pwm, forward, backward, direction, standby, servo; };
struct Encoder { int a, b; };
struct Setup { int timeout_ms; Motor motors[SIDES]; Encoder encoders[SIDES]; };

struct Request {
  int micros;  // how long the tick lasts
  int counts[SIDES];  // where the encoders are to be by its end
  int serial_length;
  short analog[PINS];  // NONE if nothing is wired
  short digital[PINS];
  int echo[PINS];  // microseconds
};

struct Reply {
  float powers[SIDES];  // the mean over the tick
  int serial_length;
  char used[CHANNELS + 2];
};

void host_start(Setup &setup);
void host_read(void *into, int length);
void host_write(const void *from, int length);
void host_wait(Request &request);

}  // namespace trundle

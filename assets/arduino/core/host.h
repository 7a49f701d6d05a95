// What passes between a sketch's process and the simulator. trundle/_scripting/board.py is the other end.
#pragma once

namespace trundle {

enum { PINS = 70, PORTS = 4, CHANNELS = PINS + PORTS, SIDES = 2, MOTORS_A_SIDE = 4, NONE = -1 };
enum { EXIT_SPINNING = 86 };

// A channel is a pin, or after those a motor shield's port.
struct Motor {
  int port, pwm, forward, backward, direction, standby, servo;
  int sign;  // -1 if its leads are swapped, and 0 if there is no such motor
};
struct Encoder { int a, b; };
struct Setup { int timeout_ms; Motor motors[SIDES][MOTORS_A_SIDE]; Encoder encoders[SIDES]; };

struct Request {
  int micros;  // how long the tick lasts
  int counts[SIDES];  // where the encoders are to be by its end
  int serial_length;
  short analog[PINS];  // NONE if nothing is wired
  short digital[PINS];
  int pulse[PINS];  // microseconds: an echo, or how long a floor sensor holds a charge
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

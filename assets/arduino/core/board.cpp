// The board: its clock, its pins, and the lock-step with the simulator. All state is zero before any constructor runs.
#include <Arduino.h>

#include "host.h"

namespace trundle {

// What each call costs on an Uno, in microseconds.
enum { ANALOG_READ = 112, ANALOG_WRITE = 7, DIGITAL = 4, CLOCK = 3, LOOP = 10 };
enum { SERIAL_BUFFER = 4096 };

static Setup wiring;
static Request request;
static Reply reply;
static bool started, in_interrupt, interrupts_off;
static unsigned long long now, tick_start, tick_end, settled;
static float outputs[CHANNELS], servo_speeds[PINS];
static double impulses[SIDES];
static char modes[PINS];
static unsigned long long drained_at[PINS];  // 0 unless the pin was charged and then let go
static short levels[PINS];
static int counts[SIDES], counts_before[SIDES];
static struct { void (*call)(); int mode; bool pending; } handlers[PINS];
static char sent[SERIAL_BUFFER], received[SERIAL_BUFFER];
static int received_first, received_count;

static float level_of(int channel, float otherwise) { return channel == NONE ? otherwise : outputs[channel]; }

static float power_of(const Motor &motor) {
  if (motor.port != NONE) return outputs[motor.port];
  if (motor.servo != NONE) return servo_speeds[motor.servo];
  float way = 1;
  if (motor.direction != NONE) way = outputs[motor.direction] > 0.5f ? 1 : -1;
  if (motor.forward != NONE) way = outputs[motor.forward] - outputs[motor.backward];
  return way * level_of(motor.pwm, 1) * level_of(motor.standby, 1);
}

// Called before any output changes, so that a motor gets the mean of what it was given.
static void settle() {
  for (int side = 0; side < SIDES; side++) {
    double sum = 0;
    int count = 0;
    for (const Motor &motor : wiring.motors[side]) {
      if (!motor.sign) break;
      sum += motor.sign * power_of(motor);
      count++;
    }
    if (count) impulses[side] += sum / count * (now - settled);
  }
  settled = now;
}

static void run_handlers() {
  if (in_interrupt || interrupts_off) return;
  in_interrupt = true;
  for (auto &handler : handlers) {
    if (handler.pending && handler.call) handler.call();
    handler.pending = false;
  }
  in_interrupt = false;
}

static void set_level(int pin, int level) {
  if (pin == NONE || levels[pin] == level) return;
  levels[pin] = level;
  if (handlers[pin].call && (handlers[pin].mode == CHANGE || (handlers[pin].mode == RISING) == bool(level))) {
    handlers[pin].pending = true;
    run_handlers();
  }
}

// An encoder's edges are spread evenly over the tick.
static void turn_encoders() {
  for (int side = 0; side < SIDES && !in_interrupt; side++) {
    const Encoder &pins = wiring.encoders[side];
    if (pins.a == NONE) continue;
    long long way = request.counts[side] - counts_before[side];
    int due = counts_before[side] + way * (long long)(now - tick_start) / request.micros, &count = counts[side];
    while (count != due) {
      count += count < due ? 1 : -1;
      set_level(pins.a, pins.b == NONE ? count & 1 : ((count + 1) >> 1) & 1);
      set_level(pins.b, (count >> 1) & 1);
    }
  }
}

static void begin_tick() {
  host_wait(request);
  for (int n = 0; n < request.serial_length; n++) {
    char next;
    host_read(&next, 1);
    if (received_count < SERIAL_BUFFER) received[(received_first + received_count++) % SERIAL_BUFFER] = next;
  }
  tick_start = now;
  tick_end = now + request.micros;
  for (int side = 0; side < SIDES; side++) counts_before[side] = counts[side];
  for (int pin = 0; pin < PINS; pin++)
    if (request.digital[pin] != NONE) set_level(pin, request.digital[pin]);
}

static void end_tick() {
  settle();
  for (int side = 0; side < SIDES; side++) {
    reply.powers[side] = impulses[side] / request.micros;
    impulses[side] = 0;
  }
  host_write(&reply, sizeof reply);
  host_write(sent, reply.serial_length);
  reply.serial_length = 0;
}

void spend(unsigned long long micros) {
  if (!started) {  // here and not in main, because a global's constructor may use the board first
    started = true;
    host_start(wiring);
    begin_tick();
  }
  while (now + micros >= tick_end) {
    micros -= tick_end - now;
    now = tick_end;
    turn_encoders();
    if (now < tick_end) continue;  // a handler has spent time, and begun the next tick itself
    end_tick();
    begin_tick();
  }
  now += micros;
  turn_encoders();
}

static bool use(int pin, int cost) {
  spend(cost);
  if (pin < 0 || pin >= PINS) return false;
  reply.used[pin] = true;
  return true;
}

static void set_output(int channel, float value) {
  if (outputs[channel] == value) return;
  settle();
  outputs[channel] = value;
}

// An RC floor sensor is read by charging its pin, letting it go, and timing how long it stays high.
static void set_mode(int pin, int mode) {
  bool is_charged = modes[pin] == OUTPUT && mode != OUTPUT && outputs[pin] > 0.5f && request.pulse[pin];
  drained_at[pin] = is_charged ? now + request.pulse[pin] : 0;
  modes[pin] = mode;
  if (mode == INPUT_PULLUP) set_output(pin, 1);
}

static bool is_high(int pin) {
  if (drained_at[pin]) return now < drained_at[pin];
  bool is_wired = request.digital[pin] != NONE;
  for (const Encoder &pins : wiring.encoders) is_wired |= pin == pins.a || pin == pins.b;
  return is_wired && modes[pin] != OUTPUT ? levels[pin] : outputs[pin] > 0.5f;
}

static bool bit_of(PortRegister::Kind kind, int pin) {
  if (kind == PortRegister::MODES) return modes[pin] == OUTPUT;
  return kind == PortRegister::OUTPUTS ? outputs[pin] > 0.5f : is_high(pin);
}

PortRegister::operator uint8_t() const {
  spend(1);
  uint8_t bits = 0;
  for (int n = 0; n < pin_count; n++) bits |= bit_of(kind, first_pin + n) << n;
  return bits;
}

// Only a bit that changes touches its pin, so that PWM on the port's other pins goes on.
void PortRegister::operator=(uint8_t bits) const {
  spend(1);
  for (int n = 0; n < pin_count; n++) {
    int pin = first_pin + n;
    bool is_set = bitRead(bits, n);
    if (kind == INPUTS ? !is_set : is_set == bit_of(kind, pin)) continue;
    if (kind == MODES) {
      set_mode(pin, is_set ? OUTPUT : INPUT);
    } else {  // a one written to an input register toggles the output
      reply.used[pin] = true;
      set_output(pin, !bit_of(OUTPUTS, pin));
    }
  }
}

unsigned long long clock_micros() { return now; }

void set_port(int number, float power) {
  spend(1);
  if (number < 1 || number > PORTS) return;
  reply.used[PINS + number - 1] |= power != 0;
  set_output(PINS + number - 1, power);
}

void set_servo(int pin, float speed) {
  if (!use(pin, DIGITAL)) return;
  settle();
  servo_speeds[pin] = speed;
}

int sense(int pin) { return use(pin, 0) ? (request.analog[pin] == NONE ? 0 : request.analog[pin]) : 0; }

void serial_put(char next) {
  if (reply.serial_length < SERIAL_BUFFER) sent[reply.serial_length++] = next;
}

int serial_count() { return received_count; }

int serial_take(bool keep) {
  if (!received_count) return -1;
  unsigned char next = received[received_first];
  if (keep) return next;
  received_first = (received_first + 1) % SERIAL_BUFFER;
  received_count--;
  return next;
}

}  // namespace trundle

using namespace trundle;

void pinMode(int pin, int mode) {
  spend(DIGITAL);
  if (pin >= 0 && pin < PINS) set_mode(pin, mode);
}

void digitalWrite(int pin, int value) {
  if (use(pin, DIGITAL)) set_output(pin, value != LOW);
}

int digitalRead(int pin) { return use(pin, DIGITAL) && is_high(pin); }

int analogRead(int pin) {
  spend(ANALOG_READ);
  return sense(pin < 8 ? A0 + pin : pin < A0 ? A8 + pin - 8 : pin);
}

// The timer's register has eight bits, so 300 and -20 wrap round, as on the board.
void analogWrite(int pin, int value) {
  if (use(pin, ANALOG_WRITE)) set_output(pin, (value & 255) / 255.0f);
}

unsigned long pulseIn(int pin, int, unsigned long timeout) {
  unsigned long echo = use(pin, DIGITAL) ? request.pulse[pin] : 0;
  spend(echo && echo < timeout ? echo : timeout);
  return echo < timeout ? echo : 0;
}

unsigned long millis() { return spend(CLOCK), now / 1000; }
unsigned long micros() { return spend(CLOCK), now; }
void delay(unsigned long ms) { spend(ms ? (unsigned)ms * 1000ULL : 1); }
void delayMicroseconds(unsigned us) { spend(us ? us : 1); }

static int pin_of_interrupt(int number) { return number >= 100 ? number - 100 : number + 2; }

void attachInterrupt(int number, void (*call)(), int mode) {
  int pin = pin_of_interrupt(number);
  if (use(pin, DIGITAL)) handlers[pin] = {call, mode, false};
}

void detachInterrupt(int number) { attachInterrupt(number, 0, CHANGE); }
void noInterrupts() { interrupts_off = true; }
void interrupts() { interrupts_off = false, run_handlers(); }

void __attribute__((weak)) serialEvent() {}

int main() {
  spend(0);
  setup();
  for (;;) {
    loop();
    if (serial_count()) serialEvent();
    spend(LOOP);
  }
}

// Trundle's stand-in for the Arduino core, written from its public reference.
#pragma once

#include "avr_libc.h"

#ifdef __cplusplus

typedef bool boolean;
typedef uint8_t byte;
typedef uint16_t word;

#define LOW 0
#define HIGH 1
#define INPUT 0
#define OUTPUT 1
#define INPUT_PULLUP 2
#define CHANGE 1
#define FALLING 2
#define RISING 3
#define DEFAULT 1
#define EXTERNAL 0
#define INTERNAL 3
#define LED_BUILTIN 13
#define PI M_PI
#define HALF_PI (M_PI / 2)
#define TWO_PI (M_PI * 2)
#define DEG_TO_RAD (M_PI / 180)
#define RAD_TO_DEG (180 / M_PI)
#define F_CPU 16000000UL

static const uint8_t A0 = 14, A1 = 15, A2 = 16, A3 = 17, A4 = 18, A5 = 19, A6 = 20, A7 = 21;
static const uint8_t A8 = 62, A9 = 63, A10 = 64, A11 = 65, A12 = 66, A13 = 67, A14 = 68, A15 = 69;

// Macros, as on the board, so that they take mixed types.
#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define abs(x) ((x) > 0 ? (x) : -(x))
#define constrain(x, low, high) ((x) < (low) ? (low) : (x) > (high) ? (high) : (x))
#define round(x) lround(x)
#define sq(x) ((x) * (x))
#define radians(angle) ((angle) * DEG_TO_RAD)
#define degrees(angle) ((angle) * RAD_TO_DEG)
#define bit(n) (1UL << (n))
#define bitRead(value, n) (((value) >> (n)) & 1)
#define bitSet(value, n) ((value) |= bit(n))
#define bitClear(value, n) ((value) &= ~bit(n))
#define bitWrite(value, n, on) ((on) ? bitSet(value, n) : bitClear(value, n))
#define lowByte(value) ((uint8_t)(value))
#define highByte(value) ((uint8_t)((value) >> 8))
#define digitalPinToInterrupt(pin) ((pin) + 100)
#define F(text) (text)
#define cli noInterrupts
#define sei interrupts
#define _delay_ms delay
#define _delay_us delayMicroseconds

void setup(), loop();
void pinMode(int pin, int mode), digitalWrite(int pin, int value), analogWrite(int pin, int value);
int digitalRead(int pin), analogRead(int pin);
unsigned long millis(), micros(), pulseIn(int pin, int level, unsigned long timeout = 1000000);
void delay(unsigned long ms), delayMicroseconds(unsigned us);
void attachInterrupt(int number, void (*call)(), int mode), detachInterrupt(int number), interrupts(), noInterrupts();
long map(long value, long from_low, long from_high, long to_low, long to_high);
long random(), random(long limit), random(long low, long limit);
void randomSeed(unsigned long seed);
char *dtostrf(double value, int width, int decimals, char *text), *itoa(int, char *, int), *ltoa(long, char *, int);
inline void analogReference(int) {}
inline void tone(int, unsigned, unsigned long = 0) {}
inline void noTone(int) {}
inline void yield() { delay(0); }
inline bool isDigit(int c) { return isdigit(c); }
inline bool isAlpha(int c) { return isalpha(c); }
inline bool isSpace(int c) { return isspace(c); }

// Sketches set these to change the speed of PWM or of the converter, which changes nothing here.
extern volatile uint8_t TCCR0A, TCCR0B, TCCR1A, TCCR1B, TCCR2A, TCCR2B, ADCSRA, SREG, TWBR;
#define ADPS0 0
#define ADPS1 1
#define ADPS2 2

// For the stand-in libraries.
namespace trundle {
void spend(unsigned long long micros), set_port(int number, float power), set_servo(int pin, float speed), serial_put(char);
unsigned long long clock_micros();
int sense(int pin), serial_count(), serial_take(bool keep);
}

#include "binary.h"
#include "Stream.h"

#endif

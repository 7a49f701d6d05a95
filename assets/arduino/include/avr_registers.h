// The registers of an Uno that sketches commonly use.
#pragma once

#include "avr_libc.h"

namespace trundle {

// One bit for each of a row of pins.
struct PortRegister {
  enum Kind { MODES, OUTPUTS, INPUTS } kind;
  int first_pin, pin_count;

  operator uint8_t() const;
  void operator=(uint8_t bits) const;
  void operator=(const PortRegister &other) const { *this = uint8_t(other); }
  void operator|=(uint8_t bits) const { *this = kind == INPUTS ? bits : *this | bits; }
  void operator&=(uint8_t bits) const { *this = *this & bits; }
  void operator^=(uint8_t bits) const { *this = *this ^ bits; }
};

}  // namespace trundle

static const trundle::PortRegister DDRB = {trundle::PortRegister::MODES, 8, 6};
static const trundle::PortRegister PORTB = {trundle::PortRegister::OUTPUTS, 8, 6};
static const trundle::PortRegister PINB = {trundle::PortRegister::INPUTS, 8, 6};
static const trundle::PortRegister DDRC = {trundle::PortRegister::MODES, 14, 6};
static const trundle::PortRegister PORTC = {trundle::PortRegister::OUTPUTS, 14, 6};
static const trundle::PortRegister PINC = {trundle::PortRegister::INPUTS, 14, 6};
static const trundle::PortRegister DDRD = {trundle::PortRegister::MODES, 0, 8};
static const trundle::PortRegister PORTD = {trundle::PortRegister::OUTPUTS, 0, 8};
static const trundle::PortRegister PIND = {trundle::PortRegister::INPUTS, 0, 8};

enum { PB0, PB1, PB2, PB3, PB4, PB5, PB6, PB7 };
enum { PC0, PC1, PC2, PC3, PC4, PC5, PC6, PC7 };
enum { PD0, PD1, PD2, PD3, PD4, PD5, PD6, PD7 };
enum { PORTB0, PORTB1, PORTB2, PORTB3, PORTB4, PORTB5, PORTB6, PORTB7 };
enum { PORTC0, PORTC1, PORTC2, PORTC3, PORTC4, PORTC5, PORTC6, PORTC7 };
enum { PORTD0, PORTD1, PORTD2, PORTD3, PORTD4, PORTD5, PORTD6, PORTD7 };
enum { PINB0, PINB1, PINB2, PINB3, PINB4, PINB5, PINB6, PINB7 };
enum { PINC0, PINC1, PINC2, PINC3, PINC4, PINC5, PINC6, PINC7 };
enum { PIND0, PIND1, PIND2, PIND3, PIND4, PIND5, PIND6, PIND7 };
enum { DDB0, DDB1, DDB2, DDB3, DDB4, DDB5, DDB6, DDB7 };
enum { DDC0, DDC1, DDC2, DDC3, DDC4, DDC5, DDC6, DDC7 };
enum { DDD0, DDD1, DDD2, DDD3, DDD4, DDD5, DDD6, DDD7 };

// Sketches set these to change the speed of PWM or of the converter, which changes nothing here.
extern volatile uint8_t TCCR0A, TCCR0B, TCCR1A, TCCR1B, TCCR2A, TCCR2B, ADCSRA, SREG, TWBR;
enum { CS00, CS01, CS02 };
enum { CS10, CS11, CS12 };
enum { CS20, CS21, CS22 };
enum { ADPS0, ADPS1, ADPS2, ADEN = 7 };

#define _SFR_BYTE(name) (name)
#define bit_is_set(name, n) ((name) & _BV(n))
#define bit_is_clear(name, n) (!bit_is_set(name, n))

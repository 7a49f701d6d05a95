#pragma once

#include "avr_libc.h"

#define DEC 10
#define HEX 16
#define OCT 8
#define BIN 2

class __FlashStringHelper;  // what F() gives: a type of its own, because libraries overload on it

class String {
 public:
  String(const char *from = "") { append(from ? from : ""); }
  String(const __FlashStringHelper *from) : String((const char *)from) {}
  String(const String &other) { append(other.text); }
  String(char letter) { const char from[] = {letter, 0}; append(from); }
  String(unsigned char number, int base = DEC) : String((unsigned long)number, base) {}
  String(int number, int base = DEC) : String((long)number, base) {}
  String(unsigned number, int base = DEC) : String((unsigned long)number, base) {}
  String(long number, int base = DEC) {
    append(number < 0 && base == DEC ? "-" : "");
    append_digits(number >= 0 ? number : base == DEC ? -(unsigned long)number : (uint32_t)number, base);
  }
  String(unsigned long number, int base = DEC) { append_digits(number, base); }
  // On some machines these are what int64_t and size_t are.
  String(long long number, int base = DEC) : String((long)number, base) {}
  String(unsigned long long number, int base = DEC) : String((unsigned long)number, base) {}
  String(double number, int decimals = 2) {
    char digits[400];
    snprintf(digits, sizeof digits, "%.*f", decimals, number);
    append(isnan(number) ? "nan" : digits);
  }
  ~String() { free(text); }

  String &operator=(String other) { char *old = text; text = other.text, other.text = old; return *this; }
  String &operator+=(String other) { return append(other.text), *this; }
  bool concat(String other) { return append(other.text), true; }
  friend String operator+(String a, const String &b) { return a += b; }
  friend bool operator==(const String &a, const String &b) { return a.equals(b); }
  friend bool operator!=(const String &a, const String &b) { return !a.equals(b); }
  friend bool operator<(const String &a, const String &b) { return a.compareTo(b) < 0; }
  friend bool operator>(const String &a, const String &b) { return a.compareTo(b) > 0; }
  friend bool operator<=(const String &a, const String &b) { return a.compareTo(b) <= 0; }
  friend bool operator>=(const String &a, const String &b) { return a.compareTo(b) >= 0; }
  explicit operator bool() const { return true; }
  char operator[](unsigned at) const { return charAt(at); }
  char &operator[](unsigned at) { static char nowhere; return at < length() ? text[at] : (nowhere = 0); }

  const char *c_str() const { return text; }
  unsigned length() const { return strlen(text); }
  char *begin() const { return text; }
  char *end() const { return text + length(); }
  bool reserve(unsigned) { return true; }
  char charAt(unsigned at) const { return at < length() ? text[at] : 0; }
  void setCharAt(unsigned at, char letter) { (*this)[at] = letter; }
  int compareTo(const String &other) const { return strcmp(text, other.text); }
  bool equals(const String &other) const { return !compareTo(other); }
  bool equalsIgnoreCase(const String &other) const { return !strcasecmp(text, other.text); }
  bool startsWith(const String &start, unsigned from = 0) const { return indexOf(start, from) == int(from); }
  bool endsWith(const String &end) const {
    return end.length() <= length() && startsWith(end, length() - end.length());
  }
  int indexOf(const String &part, unsigned from = 0) const {
    const char *found = from <= length() ? strstr(text + from, part.text) : NULL;
    return found ? found - text : -1;
  }
  int lastIndexOf(const String &part, unsigned latest = -1) const {
    int last = -1;
    for (int at; (at = indexOf(part, last + 1)) >= 0 && unsigned(at) <= latest;) last = at;
    return last;
  }
  String substring(unsigned from, unsigned to = -1) const {
    if (from > to) return substring(to, from);
    String part(from < length() ? text + from : "");
    if (to - from < part.length()) part.text[to - from] = 0;
    return part;
  }
  void remove(unsigned from, unsigned count = 1u << 30) { *this = substring(0, from) + substring(from + count); }
  void replace(const String &old, const String &fresh) {
    for (int at = 0; old.length() && (at = indexOf(old, at)) >= 0; at += fresh.length())
      *this = substring(0, at) + fresh + substring(at + old.length());
  }
  void toLowerCase() { for (char *at = text; *at; at++) *at = tolower(*at); }
  void toUpperCase() { for (char *at = text; *at; at++) *at = toupper(*at); }
  void trim() {
    unsigned first = 0, end = length();
    while (end && isspace(text[end - 1])) end--;
    while (first < end && isspace(text[first])) first++;
    *this = substring(first, end);
  }
  void toCharArray(char *into, unsigned size, unsigned from = 0) const {
    if (size) strcpy(into, substring(from, from + size - 1).text);
  }
  void getBytes(uint8_t *into, unsigned size, unsigned from = 0) const { toCharArray((char *)into, size, from); }
  long toInt() const { return atol(text); }
  float toFloat() const { return atof(text); }
  double toDouble() const { return atof(text); }

 private:
  char *text = NULL;

  void append(const char *more) {
    size_t used = text ? strlen(text) : 0;
    text = (char *)realloc(text, used + strlen(more) + 1);
    strcpy(text + used, more);
  }
  void append_digits(unsigned long number, int base) {
    if (base < 2 || base > 16) base = DEC;
    if (number >= (unsigned)base) append_digits(number / base, base);
    const char digit[] = {"0123456789abcdef"[number % base], 0};
    append(digit);
  }
};

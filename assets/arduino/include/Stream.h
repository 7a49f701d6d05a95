// Print, Stream and Serial.
#pragma once

#include "Arduino.h"
#include "WString.h"

class Print {
 public:
  virtual size_t write(uint8_t next) = 0;
  size_t write(int next) { return write(uint8_t(next)); }
  size_t write(const char *text) { return write(text, strlen(text)); }
  size_t write(const void *bytes, size_t count) {
    for (size_t n = 0; n < count; n++) write(((const uint8_t *)bytes)[n]);
    return count;
  }
  size_t print(const String &text) { return write(text.c_str()); }
  size_t print(double number, int decimals) { return print(String(number, decimals)); }
  size_t print(float number, int decimals) { return print(double(number), decimals); }
  template <class Whole> size_t print(Whole number, int base) {
    String digits(long(number), base);
    return digits.toUpperCase(), print(digits);
  }
  size_t println(const String &text = "") { size_t count = print(text); return count + write("\r\n"); }
  template <class Number> size_t println(Number number, int format) { size_t count = print(number, format); return count + println(); }
  virtual void flush() {}
};

class Stream : public Print {
 public:
  virtual int available() = 0;
  virtual int read() = 0;
  virtual int peek() = 0;
  void setTimeout(unsigned long ms) { patience = ms; }
  long parseInt() { return digits("-0123456789").toInt(); }
  float parseFloat() { return digits("-.0123456789").toFloat(); }
  String readString() { return readStringUntil(0); }
  String readStringUntil(char end) {
    String text;
    for (int next; awaited() >= 0 && (next = read()) != end;) text += char(next);
    return text;
  }
  size_t readBytes(void *into, size_t most) { return readBytesUntil(-1, into, most); }
  size_t readBytesUntil(int end, void *into, size_t most) {
    size_t count = 0;
    for (int next; count < most && awaited() >= 0 && (next = read()) != end;) ((char *)into)[count++] = next;
    return count;
  }
  bool find(const char *wanted) {
    String seen;
    while (!seen.endsWith(wanted) && awaited() >= 0) seen += char(read());
    return seen.endsWith(wanted);
  }

 private:
  unsigned long patience = 1000;

  int awaited() {
    for (unsigned long start = millis(); !available() && millis() - start < patience;) delayMicroseconds(200);
    return peek();
  }
  String digits(const char *allowed) {
    String text;
    while (awaited() >= 0 && !strchr(allowed, peek())) read();
    while (peek() >= 0 && strchr(allowed + (text.length() > 0), peek())) text += char(read()), awaited();
    return text;
  }
};

class HardwareSerial : public Stream {
 public:
  void begin(unsigned long rate, int = 0) { baud = rate; }
  void end() {}
  explicit operator bool() { return true; }
  int available() override { return trundle::spend(2), trundle::serial_count(); }
  int availableForWrite() { return 63; }
  int read() override { return trundle::spend(2), trundle::serial_take(false); }
  int peek() override { return trundle::spend(2), trundle::serial_take(true); }
  size_t write(uint8_t next) override;
  using Print::write;

 private:
  unsigned long baud = 0;
  unsigned long long idle_at = 0;
};

extern HardwareSerial Serial;

// A block that no interrupt breaks into.
#pragma once

#include <Arduino.h>

namespace trundle {

struct AtomicBlock {
  bool is_done = false;
  AtomicBlock() { noInterrupts(); }
  ~AtomicBlock() { interrupts(); }
};

}  // namespace trundle

#define ATOMIC_BLOCK(kind) for (trundle::AtomicBlock block_; !block_.is_done; block_.is_done = true)

#pragma once

#include "descriptor.h"
#include "layout.h"

namespace allranks::shm {

// Makes memory that has no name, cannot change size, and goes with its last mapping. Throws Failure.
Descriptor NewSealedFile(const char* label, uint64_t size);
// Throws Failure unless a file is such memory. Touching a mapping of any other could raise a signal.
void CheckSealedFile(const Descriptor& memory, uint64_t size);

// A mapping of one connection's shared memory. One thread at a time.
class Segment {
 public:
  static Descriptor Create() { return NewSealedFile("allranks", sizeof(Layout)); }

  // Maps memory that may come from a stranger. Throws Failure if touching it could raise a signal.
  explicit Segment(const Descriptor& memory);
  Segment(const Segment&) = delete;
  Segment& operator=(const Segment&) = delete;
  ~Segment();

  Layout* operator->() const { return layout_; }

 private:
  Layout* layout_;
};

}  // namespace allranks::shm

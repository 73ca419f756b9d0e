#pragma once

#include "descriptor.h"
#include "layout.h"

namespace allranks::shm {

// A mapping of one connection's shared memory. One thread at a time.
class Segment {
 public:
  // Makes the memory: it has no name, cannot change size, and goes with its last mapping. Throws Failure.
  static Descriptor Create();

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

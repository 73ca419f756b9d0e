// Reads a message straight out of the sender's memory, with process_vm_readv.
//
// A key names a range and a guard: a word in the owner's memory that holds a random value until the range is
// concealed. Finding that value before the copy shows that the call is allowed and reaches the right process.
// Finding it afterwards shows that the range was exposed all along.
#pragma once

#include <sys/types.h>

#include <cstdint>

#include "allranks/link.h"

namespace allranks::shm {

// A range of our memory that peers may read. One thread at a time.
class Exposure {
 public:
  // Throws Failure.
  Exposure(const allranks_memory& memory, allranks_key& key);
  Exposure(const Exposure&) = delete;
  Exposure& operator=(const Exposure&) = delete;
  ~Exposure();

 private:
  volatile uint64_t guard_;
};

// One get. One thread at a time.
class Fetch {
 public:
  enum class State {
    kRunning,
    kDone,
    kDead,       // the key is, or its owner
    kForbidden,  // the system lets us read nothing of that process
  };

  Fetch(pid_t owner, const allranks_memory& local, const allranks_key& key, uint64_t offset, uint64_t token);

  // Copies one slice, so that the engine is never held for long.
  State Advance();
  uint64_t token() const { return token_; }

 private:
  friend class Exposure;
  struct Key {
    uint64_t address;
    uint64_t size;
    uint64_t guard_address;
    // Inverted, so that a copy of the key that comes to lie where the guard was cannot pass for it.
    uint64_t inverted_guard;
  };

  State CheckGuard() const;

  pid_t owner_;
  Key key_;
  char* target_;
  size_t size_;
  uint64_t offset_;
  size_t done_ = 0;
  uint64_t token_;
};

}  // namespace allranks::shm

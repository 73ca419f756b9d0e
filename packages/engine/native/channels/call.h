// A plan together with the arrays, the factor and the length of one run: where each step's memory is, and
// what the local steps do to it.
#pragma once

#include <vector>

#include "channels/plan.h"

namespace allranks {

// The arrays of one call. Up to two need no allocation.
class ArrayList {
 public:
  void push_back(const allranks_memory& memory) {
    if (size_ < std::size(first_)) {
      first_[size_] = memory;
    } else {
      rest_.push_back(memory);
    }
    size_++;
  }
  size_t size() const { return size_; }
  const allranks_memory& operator[](size_t i) const {
    return i < std::size(first_) ? first_[i] : rest_[i - std::size(first_)];
  }

 private:
  size_t size_ = 0;
  allranks_memory first_[2] = {};
  std::vector<allranks_memory> rest_;
};

class Call {
 public:
  // Where a pass is: its number, and its scratch memory.
  struct Pass {
    uint64_t number;
    uint8_t* scratch;
  };

  // The plan must outlive it. `shortfall` is in elements: see `Schedule.block` in @allranks/core. Throws
  // std::invalid_argument if the arrays are too short.
  Call(const Plan& plan, ArrayList arrays, double factor = 1, uint64_t shortfall = 0);

  const Plan& plan() const { return *plan_; }
  const Signature& signature() const { return signature_; }

  uint64_t BytesIn(const Plan::Step& step, uint64_t pass) const {
    return plan_->BytesIn(step, pass, shortfall_);
  }
  // Only for a step that has bytes in the pass.
  uint8_t* AddressOf(const Plan::Place& place, const Pass& pass) const {
    if (place.array == Plan::kScratch) return pass.scratch + place.offset;
    return static_cast<uint8_t*>(arrays_[static_cast<size_t>(place.array)].data) + place.offset -
           place.block * shortfall_ + pass.number * plan_->stride;
  }
  allranks_memory MemoryOf(const Plan::Place& place, const Pass& pass, uint64_t bytes) const;
  // Does the bytes of a local step from `from` on.
  void Compute(const Plan::Step& step, const Pass& pass, uint64_t from, uint64_t bytes) const;

 private:
  const Plan* plan_;
  ArrayList arrays_;
  double factor_;
  uint64_t shortfall_;  // in bytes
  Signature signature_;
};

}  // namespace allranks

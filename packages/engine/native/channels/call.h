// A plan together with the arrays, the factor and the length of one run: where each step's memory is, and
// what the local steps do to it.
#pragma once

#include <vector>

#include "channels/plan.h"

namespace allranks {

class Call {
 public:
  // Where a pass is: its number, and its scratch memory.
  struct Pass {
    uint64_t number;
    uint8_t* scratch;
  };

  // The plan must outlive it. `read(index, memory)` fills in each of the arrays, where it is kept: copying
  // them shows in the time of a small call. `shortfall` is in elements: see `Schedule.block` in
  // @allranks/core. Throws std::invalid_argument if the arrays are too short.
  template <typename Read>
  Call(const Plan& plan, size_t arrays, Read read, double factor = 1, uint64_t shortfall = 0)
      : plan_(&plan), factor_(factor), shortfall_(shortfall * plan.element_size), signature_(plan.signature) {
    signature_[1] -= static_cast<uint32_t>(shortfall * plan.counted_blocks);
    for (size_t i = 0; i < arrays; i++) read(i, i < std::size(first_) ? first_[i] : rest_.emplace_back());
    CheckReach();
  }

  const Plan& plan() const { return *plan_; }
  const Signature& signature() const { return signature_; }

  uint64_t BytesIn(const Plan::Step& step, uint64_t pass) const {
    return plan_->BytesIn(step, pass, shortfall_);
  }
  // Only for a step that has bytes in the pass.
  uint8_t* AddressOf(const Plan::Place& place, const Pass& pass) const {
    if (place.array == Plan::kScratch) return pass.scratch + place.offset;
    return static_cast<uint8_t*>(Array(static_cast<size_t>(place.array)).data) + place.offset -
           place.block * shortfall_ + pass.number * plan_->stride;
  }
  allranks_memory MemoryOf(const Plan::Place& place, const Pass& pass, uint64_t bytes) const;
  // Does the bytes of a local step from `from` on.
  void Compute(const Plan::Step& step, const Pass& pass, uint64_t from, uint64_t bytes) const;

 private:
  const allranks_memory& Array(size_t i) const {
    return i < std::size(first_) ? first_[i] : rest_[i - std::size(first_)];
  }
  void CheckReach() const;

  const Plan* plan_;
  allranks_memory first_[2] = {};  // these need no allocation
  std::vector<allranks_memory> rest_;
  double factor_;
  uint64_t shortfall_;  // in bytes
  Signature signature_;
};

}  // namespace allranks

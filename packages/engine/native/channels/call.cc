#include "channels/call.h"

#include <cstring>
#include <functional>
#include <stdexcept>
#include <string>

#include "allranks/kit/copy.h"

namespace allranks {
namespace {

[[noreturn]] void RefuseArray(size_t index) {
  throw std::invalid_argument("Array " + std::to_string(index) +
                              " is missing or shorter than the schedule needs");
}

}  // namespace

void Call::CheckReach() const {
  if (shortfall_ > plan_->block) throw std::invalid_argument("The schedule cannot be shortened by so much");
  for (size_t i = 0; i < plan_->reach.size(); i++) {
    const uint64_t needed = plan_->reach[i].bytes - plan_->reach[i].blocks * shortfall_;
    if (needed > (i < std::size(first_) + rest_.size() ? Array(i).size : 0)) RefuseArray(i);
  }
}

allranks_memory Call::MemoryOf(const Plan::Place& place, const Pass& pass, uint64_t bytes) const {
  if (bytes == 0) return {};
  allranks_memory memory{};
  if (place.array != Plan::kScratch) memory = Array(static_cast<size_t>(place.array));
  memory.data = AddressOf(place, pass);
  memory.size = bytes;
  return memory;
}

void Call::Compute(const Plan::Step& step, const Pass& pass, uint64_t from, uint64_t bytes) const {
  uint8_t* const target = AddressOf(step.target, pass) + from;
  const uint8_t* const source = AddressOf(step.source, pass) + from;
  const size_t count = plan_->ElementsIn(bytes);
  if (step.bypasses_cache && target != source) return kit::copy_past_cache(target, source, bytes);
  if (step.kind == Plan::Kind::kCopy) {
    const bool overlaps = std::less<>()(target, source + bytes) && std::less<>()(source, target + bytes);
    overlaps ? void(std::memmove(target, source, bytes)) : kit::copy(target, source, bytes);
  }
  if (step.kind == Plan::Kind::kReduce)
    plan_->combine(target, source, AddressOf(step.operand, pass) + from, count);
  if (step.kind == Plan::Kind::kMultiply) plan_->multiply(target, source, factor_, count);
  if (step.kind == Plan::Kind::kDivide) plan_->divide(target, source, plan_->divisor, count);
}

}  // namespace allranks

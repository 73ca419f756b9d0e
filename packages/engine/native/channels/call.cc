#include "channels/call.h"

#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

namespace allranks {
namespace {

[[noreturn]] void RefuseArray(size_t index) {
  throw std::invalid_argument("Array " + std::to_string(index) +
                              " is missing or shorter than the schedule needs");
}

}  // namespace

Call::Call(const Plan& plan, ArrayList arrays, double factor, uint64_t shortfall)
    : plan_(&plan),
      arrays_(std::move(arrays)),
      factor_(factor),
      shortfall_(shortfall * plan.element_size),
      signature_(plan.signature) {
  if (shortfall_ > plan.block) throw std::invalid_argument("The schedule cannot be shortened by so much");
  signature_[1] -= static_cast<uint32_t>(shortfall * plan.counted_blocks);
  for (size_t i = 0; i < plan.reach.size(); i++) {
    const uint64_t needed = plan.reach[i].bytes - plan.reach[i].blocks * shortfall_;
    if (needed > (i < arrays_.size() ? arrays_[i].size : 0)) RefuseArray(i);
  }
}

allranks_memory Call::MemoryOf(const Plan::Place& place, const Pass& pass, uint64_t bytes) const {
  if (bytes == 0) return {};
  allranks_memory memory{};
  if (place.array != Plan::kScratch) memory = arrays_[static_cast<size_t>(place.array)];
  memory.data = AddressOf(place, pass);
  memory.size = bytes;
  return memory;
}

void Call::Compute(const Plan::Step& step, const Pass& pass, uint64_t from, uint64_t bytes) const {
  uint8_t* const target = AddressOf(step.target, pass) + from;
  const uint8_t* const source = AddressOf(step.source, pass) + from;
  const size_t count = plan_->ElementsIn(bytes);
  if (step.kind == Plan::Kind::kCopy) std::memmove(target, source, bytes);
  if (step.kind == Plan::Kind::kReduce)
    plan_->combine(target, source, AddressOf(step.operand, pass) + from, count);
  if (step.kind == Plan::Kind::kMultiply) plan_->multiply(target, source, factor_, count);
  if (step.kind == Plan::Kind::kDivide) plan_->divide(target, source, plan_->divisor, count);
}

}  // namespace allranks

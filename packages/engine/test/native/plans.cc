#include "plans.h"

#include <cstring>

namespace allranks::test {
namespace {

using Kind = Plan::Kind;
using Place = Plan::Place;

void AddWords(void* target, const void* left, const void* right, size_t count) {
  for (size_t at = 0; at < count * sizeof(uint64_t); at += sizeof(uint64_t)) {
    uint64_t sum = 0;
    uint64_t addend = 0;
    std::memcpy(&sum, static_cast<const char*>(left) + at, sizeof sum);
    std::memcpy(&addend, static_cast<const char*>(right) + at, sizeof addend);
    sum += addend;
    std::memcpy(static_cast<char*>(target) + at, &sum, sizeof sum);
  }
}

// Writes what encode-schedule.ts would.
class Encoder {
 public:
  Encoder(const Sum& sum, uint64_t longest_extent, uint64_t scratch) : chunk_(sum.chunk) {
    const uint64_t passes = std::max<uint64_t>((longest_extent + chunk_ - 1) / chunk_, 1);
    Put(ElementType::kUint64, Combiner::kSum, sum.algorithm, sum.count, sum.chunk, sum.tag);
    Put(passes, chunk_, scratch, 1, sum.shortfall > 0 ? sum.count : 0, 1);
  }

  struct Step {
    Kind kind;
    int peer = 0;
    Place source, operand, target;
    uint64_t extent = 0;
    std::vector<uint32_t> after;
    bool buffered = false;
  };

  // Gives the step's index.
  uint32_t Add(const Step& step) {
    Put(step.kind, step.buffered, step.peer);
    for (const Place& place : {step.source, step.operand, step.target}) {
      Put(place.array - Plan::kNowhere, place.offset);
    }
    Put(chunk_, step.extent, step.after.size());
    for (const uint32_t earlier : step.after) Put(earlier);
    return steps_++;
  }

  std::shared_ptr<const Plan> Finish(std::span<const int> members) const {
    KernelSet kernels{};
    kernels.combine[static_cast<size_t>(ElementType::kUint64)][static_cast<size_t>(Combiner::kSum)] =
        AddWords;
    return std::make_shared<const Plan>(numbers_, members, kernels);
  }

 private:
  template <typename... Values>
  void Put(Values... values) {
    (numbers_.push_back(static_cast<double>(static_cast<uint64_t>(values))), ...);
  }

  const uint64_t chunk_;
  std::vector<double> numbers_;
  uint32_t steps_ = 0;
};

constexpr Place kInput{0};

Encoder Exchange(const Sum& sum, int size, int self) {
  Encoder plan(sum, sum.count, 0);
  std::vector<uint32_t> after;
  for (int i = 1; i < size; i++) {
    after.push_back(plan.Add({Kind::kSend, (self + i) % size, kInput, {}, {}, sum.count}));
  }
  for (int i = 1; i < size; i++) {
    after = {plan.Add({Kind::kRecvReduce, (self + i) % size, kInput, {}, kInput, sum.count, after, true})};
  }
  return plan;
}

Encoder Ring(const Sum& sum, int size, int self) {
  const uint64_t segment = (sum.count + static_cast<uint64_t>(size) - 1) / static_cast<uint64_t>(size);
  Encoder plan(sum, segment, 0);
  const auto start = [&](int back) {
    return std::min(static_cast<uint64_t>((self + 2 * size - back) % size) * segment, sum.count);
  };
  const auto extent = [&](int back) { return std::min(segment, sum.count - start(back)); };
  std::vector<uint32_t> sends;
  std::vector<uint32_t> received;
  for (int hop = 0; hop < 2 * (size - 1); hop++) {
    sends.push_back(
        plan.Add({Kind::kSend, (self + 1) % size, {0, start(hop)}, {}, {}, extent(hop), received}));
    const Place place{0, start(hop + 1)};
    Encoder::Step step{Kind::kRecvReduce, (self + size - 1) % size, place, {}, place, extent(hop + 1)};
    if (hop >= size - 1) {
      step.kind = Kind::kRecv;
      step.after = {sends[static_cast<size_t>(hop + 1 - size)]};
    }
    received = {plan.Add(step)};
  }
  return plan;
}

Encoder Gather(const Sum& sum, int size, int self) {
  Encoder plan(sum, sum.count, sum.chunk * static_cast<uint64_t>(size));
  const Place output{1, sum.count};
  uint32_t last = plan.Add({Kind::kCopy, 0, kInput, {}, output, sum.count});
  for (int i = 1; i < size; i++) {
    const int peer = (self + i) % size;
    const Place scratch{Plan::kScratch, sum.chunk * static_cast<uint64_t>(peer)};
    plan.Add({Kind::kSend, peer, kInput, {}, {}, sum.count});
    const uint32_t received = plan.Add({Kind::kRecv, peer, {}, {}, scratch, sum.count});
    last = plan.Add({Kind::kReduce, 0, output, scratch, output, sum.count, {last, received}});
  }
  return plan;
}

}  // namespace

std::shared_ptr<const Plan> PlanFor(const Sum& sum, std::span<const int> members, int position) {
  const auto encode = sum.algorithm == Algorithm::kExchange ? Exchange
                      : sum.algorithm == Algorithm::kRing   ? Ring
                                                            : Gather;
  Sum widest = sum;
  widest.count += sum.shortfall;
  return encode(widest, static_cast<int>(members.size()), position).Finish(members);
}

}  // namespace allranks::test

// A schedule, checked and indexed for the executor. It never changes, so any thread may read it.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "kernels/kernels.h"
#include "wire/frame.h"

namespace allranks {

// See `Schedule` in @allranks/core. Here offsets and counts are in bytes, and peers are ranks of the context.
class Plan {
 public:
  static constexpr int32_t kScratch = -1;
  static constexpr int32_t kNowhere = -2;

  enum class Kind : uint8_t { kSend, kRecv, kRecvReduce, kCopy, kReduce, kMultiply, kDivide };
  struct Place {
    int32_t array = kNowhere;
    uint64_t offset = 0;
    uint64_t block = 0;  // how many come before it in its array
  };
  // What the steps need of one of the caller's arrays.
  struct Reach {
    uint64_t bytes = 0;
    uint64_t blocks = 0;
  };
  struct Step {
    Kind kind{};
    bool buffered = false;
    bool bypasses_cache = false;  // it copies a part of a large result, which no other step touches
    int peer = 0;
    uint32_t ordinal = 0;  // among the steps that go the same way between the same two ranks
    Place source, operand, target;
    uint64_t count = 0;
    uint64_t extent = 0;
    uint32_t dependencies = 0;
    std::vector<uint32_t> dependents;

    bool receives() const { return kind == Kind::kRecv || kind == Kind::kRecvReduce; }
    bool is_local() const { return kind >= Kind::kCopy; }
  };

  // `numbers` is what encode-schedule.ts writes; `ranks` are the channel's members. Throws
  // std::invalid_argument for a schedule that could touch memory outside its arrays or wait for itself.
  Plan(std::span<const double> numbers, std::span<const int> ranks, const KernelSet& kernels);

  uint64_t BytesIn(const Step& step, uint64_t pass, uint64_t shortfall = 0) const {
    const uint64_t done = pass * stride + shortfall;
    return step.extent <= done ? 0 : std::min(step.count, step.extent - done);
  }
  size_t ElementsIn(uint64_t bytes) const { return bytes >> std::countr_zero(element_size); }
  // The index of the step that takes a peer's n-th message of a pass, or -1.
  int64_t FindReceive(int peer, uint32_t ordinal) const;

  std::vector<Step> steps;
  std::vector<uint32_t> roots;     // the steps that depend on none
  std::vector<uint32_t> receives;  // sorted by peer and ordinal
  std::vector<Reach> reach;        // by array
  uint64_t passes = 1;
  uint64_t stride = 0;
  uint64_t scratch = 0;
  uint64_t block = 0;  // 0 unless it can be shortened
  uint64_t counted_blocks = 0;
  uint64_t traffic = 0;  // all that the steps handle
  uint64_t longest_step = 0;
  double divisor = 1;
  bool multiplies = false;
  bool buffers = false;  // a step is `buffered`
  Signature signature{};
  uint8_t element_size = 1;
  CombineKernel combine = nullptr;
  ScaleKernel multiply = nullptr;
  ScaleKernel divide = nullptr;

 private:
  class Reader;
  void ReadStep(Reader& reader, std::span<const int> ranks);
  void Claim(const Step& step, Place& place);
  void IndexMessages();
  void MarkLargeResults();
};

}  // namespace allranks

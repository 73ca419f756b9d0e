#include "channels/plan.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>
#include <string>

namespace allranks {
namespace {

// Small enough that no sum of two, and no count of elements in bytes, overflows.
constexpr uint64_t kLargest = uint64_t{1} << 48;
constexpr uint64_t kMostArrays = uint64_t{1} << 24;
// With its input, such a result fills a last-level cache. Copying past that is then up to twice as fast.
constexpr uint64_t kLargeResult = 12 << 20;
constexpr uint64_t kShortestBypass = 16 << 10;

void Require(bool condition, const char* problem) {
  if (!condition) throw std::invalid_argument(std::string("The schedule is not valid: ") + problem);
}

}  // namespace

class Plan::Reader {
 public:
  explicit Reader(std::span<const double> numbers) : numbers_(numbers) {}

  bool empty() const { return numbers_.empty(); }
  uint64_t Below(uint64_t limit, const char* problem) {
    Require(!empty(), "it is cut short");
    const double number = numbers_.front();
    numbers_ = numbers_.subspan(1);
    Require(number >= 0 && number < static_cast<double>(limit) && number == std::floor(number), problem);
    return static_cast<uint64_t>(number);
  }
  uint64_t Count() { return Below(kLargest, "a count or offset is not a whole number from 0 up"); }

 private:
  std::span<const double> numbers_;
};

Plan::Plan(std::span<const double> numbers, std::span<const int> ranks, const KernelSet& kernels) {
  Reader reader(numbers);
  const uint64_t type = reader.Below(kElementTypeCount, "the element type is unknown");
  const uint64_t combiner = reader.Below(kCombinerCount + 1, "the combiner is unknown");
  element_size = static_cast<uint8_t>(ElementSize(static_cast<ElementType>(type)));
  combine = combiner < kCombinerCount ? kernels.combine[type][combiner] : nullptr;
  multiply = kernels.multiply[type];
  divide = kernels.divide[type];
  for (uint32_t& word : signature) {
    word = static_cast<uint32_t>(reader.Below(uint64_t{1} << 32, "the signature is not four 32-bit words"));
  }
  passes = reader.Below(uint64_t{1} << 32, "there are too many passes");
  stride = reader.Count() * element_size;
  scratch = reader.Count() * element_size;
  divisor = static_cast<double>(reader.Count());
  block = reader.Count() * element_size;
  counted_blocks = reader.Count();
  Require(passes >= 1 && divisor >= 1, "passes and the divisor must be at least 1");
  Require(stride <= kLargest / passes, "its passes reach too far");
  while (!reader.empty()) ReadStep(reader, ranks);
  IndexMessages();
  MarkLargeResults();
}

void Plan::ReadStep(Reader& reader, std::span<const int> ranks) {
  const auto index = static_cast<uint32_t>(steps.size());
  Step step;
  step.kind =
      static_cast<Kind>(reader.Below(static_cast<uint64_t>(Kind::kDivide) + 1, "a step's kind is unknown"));
  step.buffered = reader.Below(2, "`buffered` is not a boolean") != 0;
  step.peer = ranks[reader.Below(ranks.size(), "a peer is not a rank of the group")];
  for (Place* place : {&step.source, &step.operand, &step.target}) {
    place->array =
        static_cast<int32_t>(reader.Below(kMostArrays, "an array's index is out of range")) + kNowhere;
    place->offset = reader.Count() * element_size;
  }
  step.count = reader.Count() * element_size;
  step.extent = reader.Count() * element_size;
  step.dependencies = static_cast<uint32_t>(reader.Below(uint64_t{index} + 1, "a step waits for too many"));
  for (uint32_t i = 0; i < step.dependencies; i++) {
    steps[reader.Below(index, "a step waits for one that is not before it")].dependents.push_back(index);
  }

  const bool combines = step.kind == Kind::kRecvReduce || step.kind == Kind::kReduce;
  Require(!combines || combine != nullptr, "it reduces, but its type has no such combiner");
  if (step.kind != Kind::kRecv) Claim(step, step.source);
  if (step.kind == Kind::kReduce) Claim(step, step.operand);
  if (step.kind != Kind::kSend) Claim(step, step.target);
  const double share =
      stride > step.count ? static_cast<double>(step.count) / static_cast<double>(stride) : 1;
  traffic += static_cast<uint64_t>(static_cast<double>(step.extent) * share);
  multiplies |= step.kind == Kind::kMultiply;
  buffers |= step.buffered;
  longest_step = std::max(longest_step, BytesIn(step, 0));
  if (step.dependencies == 0) roots.push_back(index);
  steps.push_back(std::move(step));
}

void Plan::Claim(const Step& step, Place& place) {
  if (BytesIn(step, 0) == 0) return;
  Require(place.array != kNowhere, "a step lacks a place");
  if (place.array == kScratch) {
    return Require(place.offset + BytesIn(step, 0) <= scratch, "a step reaches beyond the scratch memory");
  }
  const uint64_t last = stride == 0 ? 0 : std::min(passes - 1, (step.extent - 1) / stride);
  const auto array = static_cast<size_t>(place.array);
  if (array >= reach.size()) reach.resize(array + 1);
  uint64_t end = place.offset + last * stride + BytesIn(step, last);
  if (block > 0) {
    Require(place.offset % block + step.extent <= block, "a step reaches beyond its block");
    place.block = place.offset / block;
    reach[array].blocks = std::max(reach[array].blocks, place.block + 1);
    end = reach[array].blocks * block;
  }
  reach[array].bytes = std::max(reach[array].bytes, end);
}

void Plan::IndexMessages() {
  std::map<std::pair<int, bool>, uint32_t> counts;
  for (uint32_t index = 0; index < steps.size(); index++) {
    Step& step = steps[index];
    if (step.is_local()) continue;
    step.ordinal = counts[{step.peer, step.receives()}]++;
    if (step.receives()) receives.push_back(index);
  }
  std::ranges::stable_sort(receives, {}, [this](uint32_t index) { return steps[index].peer; });
}

void Plan::MarkLargeResults() {
  for (Step& step : steps) {
    const bool stores = step.kind == Kind::kRecv || step.kind == Kind::kCopy;
    if (!stores || step.target.array < 0 || BytesIn(step, 0) < kShortestBypass) continue;
    step.bypasses_cache = step.dependencies == 0 && step.dependents.empty() &&
                          reach[static_cast<size_t>(step.target.array)].bytes >= kLargeResult;
  }
}

int64_t Plan::FindReceive(int peer, uint32_t ordinal) const {
  const auto first =
      std::ranges::lower_bound(receives, peer, {}, [this](uint32_t index) { return steps[index].peer; });
  if (receives.end() - first <= int64_t{ordinal} || steps[first[ordinal]].peer != peer) return -1;
  return first[ordinal];
}

}  // namespace allranks

// Three ways to sum 64-bit words over a channel, which between them use every path of the executor. Their
// kernel is compiled with the test, so a sanitizer sees what it touches.
#pragma once

#include <memory>
#include <span>

#include "channels/plan.h"

namespace allranks::test {

enum class Algorithm {
  kExchange,  // in place: all send to all, and the receives are buffered
  kRing,      // in place: reduce-scatter, then all-gather
  kGather,    // from array 0 to the second half of array 1, through scratch memory and local steps
};
inline constexpr int kAlgorithms = 3;

struct Sum {
  Algorithm algorithm;
  uint64_t count;
  uint64_t chunk;  // the words that a step handles in one pass
  uint32_t tag;    // goes into the signature
  // The plan is for so many more words, and is run with this shortfall. Not for the ring.
  uint64_t shortfall = 0;
};

// The part of `members[position]`.
std::shared_ptr<const Plan> PlanFor(const Sum& sum, std::span<const int> members, int position);

}  // namespace allranks::test

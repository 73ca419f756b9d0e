// The arrays of a cell and the results expected in them, as in packages/cli/src/bench/workloads.ts.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

// One rank's part in a cell, for the main thread. Its calls take turns: a call's turn is its root, or its
// place in `lengths`.
class Workload {
 public:
  const std::string collective;
  const int rank;
  const int size;
  // Whether a barrier comes between the rewriting and each call.
  const bool fenced;
  // Elements in one rank's share of the largest array.
  const size_t block;
  // The same array where the call works in place. A contestant may point them elsewhere.
  std::span<float> input;
  std::span<float> output;
  // The elements of an allReduce in each turn.
  std::vector<size_t> lengths;

  Workload(std::string name, size_t bytes, int rank, int size)
      : collective(std::move(name)),
        rank(rank),
        size(size),
        fenced(bytes >= kFencedBytes),
        block((elements(bytes) + size - 1) / size),
        lengths(is("varying") ? lengths_around(elements(bytes)) : std::vector{elements(bytes)}) {
    for (size_t i = 0; i < kPeriod * 64; i++) tile_.push_back(start(rank, i));
    const bool wide_input = is("scatter") || is("reduceScatter") || is("allToAll");
    const bool wide_output = is("gather") || is("allGather") || is("allToAll");
    if (wide_input || wide_output) {
      input = arrays_[0] = std::vector<float>(wide_input ? block * size : block);
      output = arrays_[1] = std::vector<float>(wide_output ? block * size : block);
    } else {
      input = output = arrays_[0] = std::vector<float>(std::ranges::max(lengths));
    }
  }

  Workload(const Workload&) = delete;

  bool is(const char* name) const { return collective == name; }

  // A stretch has a multiple of this many calls. With no barrier to hold the root back, two ranks take turns
  // at it.
  int step() const { return rooted() && !fenced && size == 2 ? 2 : 1; }

  // Whether a stretch has only one call, because a rank could run ahead of the others.
  bool single() const { return !fenced && (is("scan") || (rooted() && size != 2)); }

  int turns() const { return rooted() ? step() : static_cast<int>(lengths.size()); }

  // Writes every byte of the input.
  void rewrite() {
    for (size_t at = 0; at < input.size(); at += tile_.size()) {
      std::copy_n(tile_.data(), std::min(tile_.size(), input.size() - at), input.data() + at);
    }
  }

  // Zeroes the output, unless it is also the input.
  void wipe() {
    if (output.data() != input.data()) std::ranges::fill(output, 0.0f);
  }

  // Throws unless the arrays hold what a stretch leaves there that ends with this turn.
  void check(int turn) const {
    const size_t mine = rank * block;
    if (is("allReduce") || is("varying")) {
      const size_t length = lengths[turn];
      verify(output.first(length), [&](size_t i) { return total(i, size); });
      verify(output.subspan(length), [&](size_t i) { return start(rank, length + i); });
    } else if (is("reduce")) {
      verify(output, [&](size_t i) { return rank == turn ? total(i, size) : start(rank, i); });
    } else if (is("broadcast") || is("pingPong")) {
      verify(output, [&](size_t i) { return start(turn, i); });
    } else if (is("scatter")) {
      verify(output, [&](size_t i) { return start(turn, mine + i); });
    } else if (is("reduceScatter")) {
      verify(output, [&](size_t i) { return total(mine + i, size); });
    } else if (is("scan")) {
      verify(output, [&](size_t i) { return total(i, rank + 1); });
    } else if (is("allGather") || is("allToAll") || (is("gather") && rank <= turn)) {
      const size_t offset = is("allToAll") ? mine : 0;
      for (int peer = 0; peer < size; peer++) {
        verify(output.subspan(peer * block, block), [&](size_t i) { return start(peer, offset + i); });
      }
    }
  }

 private:
  static constexpr size_t kPeriod = 251;
  static constexpr size_t kFencedBytes = 64 * 1024;
  static constexpr size_t kLengths = 997;

  static size_t elements(size_t bytes) { return (bytes + sizeof(float) - 1) / sizeof(float); }

  // Fifth powers scramble them, as 5 does not divide 996.
  static std::vector<size_t> lengths_around(size_t middle) {
    const size_t least = std::max(middle, kLengths / 2 + 1) - kLengths / 2;
    std::vector<size_t> lengths;
    for (uint64_t k = 0; k < kLengths; k++) lengths.push_back(least + k * k * k * k * k % kLengths);
    return lengths;
  }

  static float start(int rank, size_t index) { return 1 + (index % kPeriod * 7 + rank * 13) % 61; }

  static float total(size_t index, int ranks) {
    float sum = 0;
    for (int peer = 0; peer < ranks; peer++) sum += start(peer, index);
    return sum;
  }

  bool rooted() const {
    return is("broadcast") || is("reduce") || is("gather") || is("scatter") || is("pingPong");
  }

  // Equality is enough: sums of these small whole numbers are not rounded.
  void verify(std::span<const float> got, const std::function<float(size_t)>& expected) const {
    const bool repeats = got.size() > kPeriod && std::memcmp(got.data(), got.data() + kPeriod,
                                                             got.subspan(kPeriod).size_bytes()) == 0;
    for (size_t i = 0; i < (repeats ? kPeriod : got.size()); i++) {
      if (got[i] != expected(i)) {
        throw std::runtime_error("wrong result of " + collective + " at index " + std::to_string(i));
      }
    }
  }

  std::vector<float> tile_;
  std::vector<float> arrays_[2];
};

}  // namespace bench

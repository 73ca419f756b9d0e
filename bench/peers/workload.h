// The arrays of a cell and the results expected in them, as in packages/cli/src/bench/workloads.ts.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <functional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace bench {

// One rank's part in a cell, for the main thread. A rooted call with the number i has the root i % 2.
class Workload {
 public:
  const std::string collective;
  const int rank;
  const int size;
  // The input is empty where the call works in place.
  std::vector<float> input;
  std::vector<float> output;
  // Elements in one rank's share of the largest array.
  const size_t block;
  // For a library that can only reduce-scatter in place. Just one call after a reset can then be checked.
  bool overwrites_input = false;

  Workload(std::string name, size_t bytes, int rank, int size)
      : collective(std::move(name)), rank(rank), size(size), block((elements(bytes) + size - 1) / size) {
    for (size_t i = 0; i < kPeriod * 64; i++) tile_.push_back(static_cast<float>(start(rank, i) * kUnit));
    const bool wide_input = is("scatter") || is("reduceScatter") || is("allToAll");
    const bool wide_output = is("gather") || is("allGather") || is("allToAll");
    if (wide_input || wide_output) {
      input.resize(wide_input ? block * size : block);
      output.resize(wide_output ? block * size : block);
      fill(input);
    } else {
      output.resize(elements(bytes));
    }
  }

  bool is(const char* name) const { return collective == name; }

  // Calls are made in multiples of this.
  int step() const { return is("pingPong") || (rooted() && size == 2) ? 2 : 1; }

  // The most calls that may follow one reset.
  int limit() const {
    if (is("scan") || (rooted() && size != 2)) return 1;
    return static_cast<int>(240 / std::log2(std::max(size, 2)));
  }

  void reset() {
    if (overwrites_input) return fill(input);
    if (input.empty()) return fill(output);
    std::fill(output.begin(), output.end(), 0.0f);
  }

  // Throws unless the arrays hold what so many calls after a reset leave there.
  void check(int calls) const {
    const size_t mine = rank * block;
    if (is("allReduce")) {
      verify(output, calls * (size - 1),
             [&](size_t i) { return total(i, size) * std::pow(size, calls - 1); });
    } else if (is("reduce")) {
      verify(output, calls * (size - 1), [&](size_t i) { return reduced(i, calls); });
    } else if (is("broadcast") || is("pingPong")) {
      verify(output, 0, [&](size_t i) { return start(0, i); });
    } else if (is("scatter")) {
      verify(output, 0, [&](size_t i) { return start((calls - 1) % 2, mine + i); });
    } else if (is("reduceScatter")) {
      const std::span<const float> result(overwrites_input ? input.data() : output.data(), block);
      verify(result, size - 1, [&](size_t i) { return total(mine + i, size); });
    } else if (is("scan")) {
      verify(output, rank, [&](size_t i) { return total(i, rank + 1); });
    } else if (is("allGather") || is("allToAll") || (is("gather") && rank < calls)) {
      const size_t offset = is("allToAll") ? mine : 0;
      for (int peer = 0; peer < size; peer++) {
        verify({output.data() + peer * block, block}, 0, [&](size_t i) { return start(peer, offset + i); });
      }
    }
  }

 private:
  static constexpr size_t kPeriod = 251;
  static constexpr double kUnit = 0x1p-120;

  static size_t elements(size_t bytes) { return (bytes + sizeof(float) - 1) / sizeof(float); }

  static double start(int rank, size_t index) { return 1 + (index % kPeriod * 7 + rank * 13) % 61; }

  static double total(size_t index, int ranks) {
    double sum = 0;
    for (int peer = 0; peer < ranks; peer++) sum += start(peer, index);
    return sum;
  }

  double reduced(size_t index, int calls) const {
    if (rank > 1) return start(rank, index);
    double roots[] = {start(0, index), start(1, index)};
    const double others = total(index, size) - roots[0] - roots[1];
    for (int call = 0; call < calls; call++) roots[call % 2] = roots[0] + roots[1] + others;
    return roots[rank];
  }

  bool rooted() const { return is("broadcast") || is("reduce") || is("gather") || is("scatter"); }

  void fill(std::vector<float>& array) const {
    for (size_t at = 0; at < array.size(); at += tile_.size()) {
      std::copy_n(tile_.data(), std::min(tile_.size(), array.size() - at), array.data() + at);
    }
  }

  void verify(std::span<const float> got, int additions,
              const std::function<double(size_t)>& expected) const {
    std::vector<double> wanted;
    for (size_t i = 0; i < kPeriod; i++) wanted.push_back(expected(i) * kUnit);
    const bool repeats = got.size() > kPeriod && std::memcmp(got.data(), got.data() + kPeriod,
                                                             got.subspan(kPeriod).size_bytes()) == 0;
    for (size_t i = 0; i < (repeats ? kPeriod : got.size()); i++) {
      const double want = wanted[i % kPeriod];
      if (!(std::abs(got[i] - want) <= want * additions * 0x1p-24)) {
        throw std::runtime_error("wrong result of " + collective + " at index " + std::to_string(i));
      }
    }
  }

  std::vector<float> tile_;
};

}  // namespace bench

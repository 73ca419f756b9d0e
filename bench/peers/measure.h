// The timing method that docs/performance.md describes, as in packages/cli/src/bench/measure.ts.
// Everything here belongs to the main thread.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <functional>
#include <sstream>
#include <string>
#include <vector>

#include "workload.h"

namespace bench {

// What the method needs from the library under test.
class Contestant {
 public:
  virtual ~Contestant() = default;
  virtual void barrier() = 0;
  virtual void maximum(std::array<double, 2>& values) = 0;
  // Gives the function that makes the workload's call in a turn.
  virtual std::function<void(int)> bind(Workload& workload, const std::string& algorithm) = 0;
};

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

// Microseconds per call on the slowest rank: the median over samples.
inline double measure(Contestant& contestant, Workload& workload, const std::function<void(int)>& call,
                      double warm_up, double budget) {
  constexpr double kSampleSeconds = 0.005;
  constexpr size_t kLeastSamples = 5;
  constexpr int kLeastWarmUpStretches = 2;
  constexpr double kMostGrowth = 16;

  const int turns = workload.turns();
  int turn = turns - 1;
  auto phase_start = Clock::now();
  double spent = 0;
  auto stretch = [&](int calls) {
    workload.wipe();
    contestant.barrier();
    contestant.barrier();
    Clock::duration timed{};
    for (int index = 0; index < calls; index++) {
      turn = (turn + 1) % turns;
      workload.rewrite();
      if (workload.fenced) contestant.barrier();
      const auto start = Clock::now();
      call(turn);
      timed += Clock::now() - start;
    }
    std::array<double, 2> seconds{Seconds(timed).count(), Seconds(Clock::now() - phase_start).count()};
    contestant.maximum(seconds);
    spent = seconds[1];
    return seconds[0];
  };

  const int step = workload.step();
  int calls = step;
  for (int done = 0; done < kLeastWarmUpStretches || spent < warm_up; done++) {
    const double growth = std::min(kSampleSeconds / stretch(calls), kMostGrowth);
    if (done == 0) workload.check(turn);
    if (!workload.single()) calls = step * static_cast<int>(std::ceil(calls * growth / step));
  }

  std::vector<double> samples;
  phase_start = Clock::now();
  spent = 0;
  while (samples.size() < kLeastSamples || spent < budget) {
    double seconds = 0;
    double made = 0;
    do {
      seconds += stretch(calls);
      made += calls;
    } while (seconds < kSampleSeconds);
    samples.push_back(seconds / made * 1e6);
  }
  workload.check(turn);
  std::sort(samples.begin(), samples.end());
  return (samples[samples.size() / 2] + samples[(samples.size() - 1) / 2]) / 2;
}

// Takes the seconds for each cell, then the cells as collective:bytes:dtype:algorithm.
inline void run_cells(Contestant& contestant, int rank, int size, int argc, char** argv) {
  const double seconds = std::stod(argv[1]);
  for (int index = 0; index + 2 < argc; index++) {
    std::istringstream text(argv[index + 2]);
    std::string collective, bytes, dtype, algorithm;
    for (auto* field : {&collective, &bytes, &dtype, &algorithm}) std::getline(text, *field, ':');
    if (dtype != "float32") throw std::invalid_argument("only float32 is measured here, not " + dtype);

    Workload workload(collective, std::stoull(bytes), rank, size);
    const auto call = contestant.bind(workload, algorithm);
    // Nothing is compiled at run time here, so a short warm-up will do.
    const double median = measure(contestant, workload, call, index == 0 ? seconds : seconds / 5, seconds);
    if (rank == 0) std::printf("result %d %.6f\n", index, median);
    std::fflush(stdout);
  }
}

}  // namespace bench

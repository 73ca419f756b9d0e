// Seeded choices that are the same with every standard library.
#pragma once

#include <cstdint>

namespace allranks::test {

// SplitMix64. One thread at a time.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint64_t Next() {
    uint64_t bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return bits ^ bits >> 31;
  }
  uint64_t Below(uint64_t limit) { return Next() % limit; }
  int Index(int count) { return static_cast<int>(Below(static_cast<uint64_t>(count))); }
  bool OneIn(uint64_t chances) { return Below(chances) == 0; }
  // From 1 to 2^bits, with every order of magnitude equally likely.
  uint64_t Scale(unsigned bits) { return 1 + Below(uint64_t{1} << Below(bits + 1)); }

 private:
  uint64_t state_;
};

}  // namespace allranks::test

// What a fuzz target is, and how it reads its input.
#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

#include "wire/bytes.h"

namespace allranks::fuzz {

// The fuzzer's bytes. Past their end, it gives zeros.
class Input {
 public:
  explicit Input(ByteView bytes) : rest_(bytes) {}

  bool empty() const { return rest_.empty(); }
  ByteView Slice(size_t size) {
    const ByteView slice = rest_.first(std::min(size, rest_.size()));
    rest_ = rest_.subspan(slice.size());
    return slice;
  }
  template <typename T>
  T Read() {
    T value{};
    const ByteView bytes = Slice(sizeof value);
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<uint8_t*>(&value));
    return value;
  }
  uint8_t Byte() { return Read<uint8_t>(); }
  // A byte of length, and then that many.
  ByteView Blob() { return Slice(Byte()); }

 private:
  ByteView rest_;
};

// Writes a seed in the form that Input reads.
struct Seed {
  template <typename... Values>
  Seed& Put(const Values&... values) {
    (Append(bytes, BytesOf(values)), ...);
    return *this;
  }
  Seed& Blob(ByteView blob) {
    Append(Put(static_cast<uint8_t>(blob.size())).bytes, blob);
    return *this;
  }

  Bytes bytes;
};

// Defining one at namespace scope adds it to the program.
struct Target {
  Target(std::string_view target_name, void (*run_input)(Input&), std::vector<Seed> (*make_seeds)());

  std::string_view name;
  void (*run)(Input& input);
  std::vector<Seed> (*seeds)();
};

// Aborts, which the fuzzer reports with the input, unless the condition holds.
void Expect(bool condition, const char* expectation);

}  // namespace allranks::fuzz

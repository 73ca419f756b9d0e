// Writing and reading the fields of control payloads.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

namespace allranks {

static_assert(std::endian::native == std::endian::little, "the wire format is these structs, little-endian");

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

template <typename T>
ByteView BytesOf(const T& value) {
  static_assert(std::has_unique_object_representations_v<T>, "padding would leak memory onto the wire");
  return {reinterpret_cast<const uint8_t*>(&value), sizeof value};
}

inline void Append(Bytes& bytes, ByteView more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

// Takes one value off the front of `bytes`, if they hold one.
template <typename T>
[[nodiscard]] bool Take(ByteView& bytes, T& value) {
  if (bytes.size() < sizeof value) return false;
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes = bytes.subspan(sizeof value);
  return true;
}

}  // namespace allranks

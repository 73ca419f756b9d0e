// A copy for data that this core will not read again soon.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace allranks::kit {

// Like memcpy, but writes whole cache lines straight to memory, without first reading what they held.
inline void copy_past_cache(void* to_bytes, const void* from_bytes, size_t size) {
  auto* const target = static_cast<std::byte*>(to_bytes);
  const auto* const source = static_cast<const std::byte*>(from_bytes);
  size_t at = 0;
#ifdef __SSE2__
  constexpr size_t kLine = 64;
  at = std::min(size, -reinterpret_cast<uintptr_t>(target) % kLine);
  std::memcpy(target, source, at);
  for (; at + kLine <= size; at += kLine) {
    const auto* const from = reinterpret_cast<const __m128i*>(source + at);
    auto* const to = reinterpret_cast<__m128i*>(target + at);
    for (size_t part = 0; part < kLine / sizeof *to; part++)
      _mm_stream_si128(to + part, _mm_loadu_si128(from + part));
  }
  // A release store does not order these stores before itself.
  _mm_sfence();
#endif
  std::memcpy(target + at, source + at, size - at);
}

}  // namespace allranks::kit

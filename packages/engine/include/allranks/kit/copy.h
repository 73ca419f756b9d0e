// Copies of users' data, and to and from memory that another core uses too. Portable.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__x86_64__) && !defined(_WIN32)
#define ALLRANKS_KIT_X64
#include <immintrin.h>

#include "allranks/kit/cpu.h"
#endif

namespace allranks::kit {

#ifdef ALLRANKS_KIT_X64

// Starts to take a cache line from the cores that have read it, so that a later store need not wait.
inline void prefetch_to_write(const void* address) { asm volatile("prefetchw (%0)" : : "r"(address)); }

namespace detail {

inline const bool kHasAvx = read_cpu_features().avx;

// The processor's own prefetcher stops at each page, and does not ask for lines to write.
template <bool kBypass>
__attribute__((target("avx"))) void copy_by_avx(std::byte* target, const std::byte* source, size_t size) {
  constexpr size_t kLine = 64;
  constexpr size_t kAhead = kBypass ? 4096 : 1024;
  size_t at = std::min(size, -reinterpret_cast<uintptr_t>(target) % kLine);
  if (at > 0) std::memcpy(target, source, at);
  for (; at + kLine <= size; at += kLine) {
    if (at + kAhead < size) {
      __builtin_prefetch(source + at + kAhead);
      if constexpr (!kBypass) prefetch_to_write(target + at + kAhead);
    }
    const auto* const from = reinterpret_cast<const __m256i*>(source + at);
    auto* const to = reinterpret_cast<__m256i*>(target + at);
    for (size_t part = 0; part < kLine / sizeof *to; part++) {
      const __m256i value = _mm256_loadu_si256(from + part);
      kBypass ? _mm256_stream_si256(to + part, value) : _mm256_store_si256(to + part, value);
    }
  }
  // A release store does not order these stores before itself.
  if constexpr (kBypass) _mm_sfence();
  if (at < size) std::memcpy(target + at, source + at, size - at);
}

// From 2 KiB memcpy uses a string instruction. On Zen 3 that is 15 times slower if the target's offset in its
// page is 1 to 31 above the source's, as it is for two arrays of 64 KiB that malloc has put side by side.
inline bool stalls_memcpy(const void* target, const void* source, size_t size) {
  return size >= 2048 &&
         (reinterpret_cast<uintptr_t>(target) - reinterpret_cast<uintptr_t>(source) - 1) % 4096 < 31;
}

inline void copy_lines(bool bypass, void* target, const void* source, size_t size) {
  // A longer target is seldom in any cache, and memcpy's string instruction need not read it first.
  constexpr size_t kLongestCached = 32 << 10;
  if (!kHasAvx || (!bypass && size > kLongestCached && !stalls_memcpy(target, source, size)))
    return void(std::memcpy(target, source, size));
  (bypass ? copy_by_avx<true> : copy_by_avx<false>)(static_cast<std::byte*>(target),
                                                    static_cast<const std::byte*>(source), size);
}

}  // namespace detail

// Like memcpy, but about as fast wherever the two ranges lie.
inline void copy(void* target, const void* source, size_t size) {
  if (detail::stalls_memcpy(target, source, size)) [[unlikely]]
    return detail::copy_lines(false, target, source, size);
  std::memcpy(target, source, size);
}

// Like memcpy, but writes whole cache lines straight to memory, without first reading what they held.
inline void copy_past_cache(void* target, const void* source, size_t size) {
  detail::copy_lines(true, target, source, size);
}

// Copies over memory that another core has read, by whichever of two methods is faster at present. One thread
// at a time.
//
// Ordinary stores win while that core shares a cache with ours. Where it does not (another socket, or another
// die of an EPYC), each line must first be taken back from it, and stores that bypass the cache are more than
// twice as fast. Processes move, and a virtual machine hides where its cores are, so the only way to know is
// to time both now and then.
class Copier {
 public:
  void copy(void* target, const void* source, size_t size) {
    if (size < kLargeSize) return void(std::memcpy(target, source, size));
    const bool bypass = votes_ > 0;
    if (size == trial_size_) {
      const int64_t other = time_copy(!bypass, target, source, size);
      const int64_t cached = bypass ? other : trial_nanoseconds_;
      const int64_t bypassing = bypass ? trial_nanoseconds_ : other;
      // Bypassing also costs the next reader a trip to memory, so it has to win clearly.
      vote(2 * cached > 3 * bypassing);
    } else if (--copies_until_trial_ > 0) {
      detail::copy_lines(bypass, target, source, size);
    } else {
      trial_nanoseconds_ = time_copy(bypass, target, source, size);
      trial_size_ = size;
      copies_until_trial_ = kPauseInDoubt;
    }
  }

 private:
  static constexpr size_t kLargeSize = 2048;
  // One trial can be spoilt by a page fault or an interrupt, so it takes several to change the method.
  static constexpr int kSure = 3;
  // Copies between trials. The slower method can cost four times as much, so a settled choice is seldom
  // tested.
  static constexpr int kPauseWhenSure = 128;
  static constexpr int kPauseInDoubt = 4;

  static int64_t time_copy(bool bypass, void* target, const void* source, size_t size) {
    const auto start = std::chrono::steady_clock::now();
    detail::copy_lines(bypass, target, source, size);
    std::atomic_thread_fence(std::memory_order_seq_cst);
    return std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
  }

  void vote(bool bypass) {
    votes_ = std::clamp(votes_ + (bypass ? 1 : -1), 1 - kSure, kSure);
    trial_size_ = 0;
    copies_until_trial_ = votes_ == kSure || votes_ == 1 - kSure ? kPauseWhenSure : kPauseInDoubt;
  }

  int votes_ = 0;  // above zero, the cache is bypassed
  int copies_until_trial_ = kPauseInDoubt;
  // The first copy of a trial, which is compared with the next one of its size. Size 0 between trials.
  size_t trial_size_ = 0;
  int64_t trial_nanoseconds_ = 0;
};

#else

inline void prefetch_to_write(const void*) {}
inline void copy(void* target, const void* source, size_t size) { std::memcpy(target, source, size); }
inline void copy_past_cache(void* target, const void* source, size_t size) {
  std::memcpy(target, source, size);
}

class Copier {
 public:
  void copy(void* target, const void* source, size_t size) { std::memcpy(target, source, size); }
};

#endif

}  // namespace allranks::kit

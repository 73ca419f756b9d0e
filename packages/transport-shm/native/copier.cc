#include "copier.h"

#include <algorithm>
#include <atomic>
#include <chrono>

#include "allranks/kit/copy.h"

namespace allranks::shm {

#if defined(__x86_64__)
namespace {

// One trial can be spoilt by a page fault or an interrupt, so it takes several to change the method.
constexpr int kSure = 3;
// Copies between trials. The slower method can cost four times as much, so a settled choice is seldom tested.
constexpr int kPauseWhenSure = 128;
constexpr int kPauseInDoubt = 4;

void CopyBy(bool bypass, std::byte* target, const std::byte* source, size_t size) {
  if (bypass) {
    kit::copy_past_cache(target, source, size);
  } else {
    std::memcpy(target, source, size);
  }
}

int64_t TimeCopy(bool bypass, std::byte* target, const std::byte* source, size_t size) {
  const auto start = std::chrono::steady_clock::now();
  CopyBy(bypass, target, source, size);
  std::atomic_thread_fence(std::memory_order_seq_cst);
  return std::chrono::nanoseconds(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void Copier::CopyLarge(std::byte* target, const std::byte* source, size_t size) {
  const bool bypass = votes_ > 0;
  if (size == trial_size_) {
    const int64_t other = TimeCopy(!bypass, target, source, size);
    const int64_t cached = bypass ? other : trial_nanoseconds_;
    const int64_t bypassing = bypass ? trial_nanoseconds_ : other;
    // Bypassing also costs the reader a trip to memory, so it has to win clearly.
    Vote(2 * cached > 3 * bypassing);
  } else if (--copies_until_trial_ > 0) {
    CopyBy(bypass, target, source, size);
  } else {
    trial_nanoseconds_ = TimeCopy(bypass, target, source, size);
    trial_size_ = size;
    copies_until_trial_ = kPauseInDoubt;
  }
}

void Copier::Vote(bool bypass) {
  votes_ = std::clamp(votes_ + (bypass ? 1 : -1), 1 - kSure, kSure);
  trial_size_ = 0;
  copies_until_trial_ = votes_ == kSure || votes_ == 1 - kSure ? kPauseWhenSure : kPauseInDoubt;
}
#else
void Copier::CopyLarge(std::byte* target, const std::byte* source, size_t size) {
  std::memcpy(target, source, size);
}
#endif

}  // namespace allranks::shm

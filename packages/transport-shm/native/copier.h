#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

namespace allranks::shm {

// Copies into a ring, by whichever of two methods is faster at present. One thread at a time.
//
// Ordinary stores win while the reader's core shares a cache with ours. Where it does not (another socket, or
// another die of an EPYC), each line must first be taken back from the reader, and stores that bypass the
// cache are more than twice as fast. Processes move, and a virtual machine hides where its cores are, so the
// only way to know is to time both now and then.
class Copier {
 public:
  void Copy(std::byte* target, const std::byte* source, size_t size) {
    if (size < kLargeSize) {
      std::memcpy(target, source, size);
    } else {
      CopyLarge(target, source, size);
    }
  }

 private:
  static constexpr size_t kLargeSize = 2048;

  void CopyLarge(std::byte* target, const std::byte* source, size_t size);
  void Vote(bool bypass);

  int votes_ = 0;  // above zero, the cache is bypassed
  int copies_until_trial_ = 4;
  // The first copy of a trial, which is compared with the next one of its size. Size 0 between trials.
  size_t trial_size_ = 0;
  int64_t trial_nanoseconds_ = 0;
};

}  // namespace allranks::shm

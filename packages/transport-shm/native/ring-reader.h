#pragma once

#include <algorithm>

#include "layout.h"

namespace allranks::shm {

// The reading end of one direction. One thread at a time.
class RingReader {
 public:
  static constexpr int64_t kCorrupt = -1;

  RingReader(const Slot* slots, const std::byte* area, SharedWord& released)
      : slots_(slots), area_(area), released_(released) {}

  bool HasInput() const {
    return size_ > 0 || Record::Unpack(Next().word.load(std::memory_order_relaxed)).sequence == Expected();
  }

  void Prefetch() const { __builtin_prefetch(&Next()); }

  // Points at the next bytes and gives their number, 0 or kCorrupt.
  int64_t Peek(const void** data) {
    if (size_ == 0) {
      const Record record = Record::Unpack(Next().word.load(std::memory_order_acquire));
      if (record.sequence != Expected()) return 0;
      if (!Open(record)) return kCorrupt;
    }
    *data = data_;
    return static_cast<int64_t>(size_);
  }

  // Drops bytes that Peek gave. True if that gave the writer room.
  bool Consume(size_t size) {
    size = std::min(size, size_);
    if (size == 0) return false;
    data_ += size;
    size_ -= size;
    if (size_ > 0) return false;
    if (!in_range_ && range_size_ > 0) {
      EnterRange();
      return false;
    }
    // Slots alone are given back in batches: a writer that lacks one has a whole ring of them outstanding.
    if (++finished_ % (kSlotCount / 4) != 0 && !in_range_) return false;
    released_.store(finished_, std::memory_order_release);
    return true;
  }

 private:
  const Slot& Next() const { return slots_[finished_ % kSlotCount]; }
  uint16_t Expected() const { return static_cast<uint16_t>(finished_ + 1); }

  bool Open(const Record& record) {
    const size_t offset = record.first_line * kLineSize;
    if (record.inline_size > kInlineSize || offset + record.range_size > kAreaSize ||
        record.inline_size + record.range_size == 0) {
      return false;
    }
    data_ = Next().bytes;
    size_ = record.inline_size;
    range_ = area_ + offset;
    range_size_ = record.range_size;
    in_range_ = false;
    // The range starts to arrive while the engine reads the header.
    for (size_t at = 0; at < std::min(range_size_, 8 * kLineSize); at += kLineSize)
      __builtin_prefetch(range_ + at);
    if (size_ == 0) EnterRange();
    return true;
  }

  void EnterRange() {
    data_ = range_;
    size_ = range_size_;
    in_range_ = true;
  }

  const Slot* const slots_;
  const std::byte* const area_;
  SharedWord& released_;
  uint64_t finished_ = 0;
  // What is left of the part, inline or range, that is being read.
  const std::byte* data_ = nullptr;
  size_t size_ = 0;
  const std::byte* range_ = nullptr;
  size_t range_size_ = 0;
  bool in_range_ = false;
};

}  // namespace allranks::shm

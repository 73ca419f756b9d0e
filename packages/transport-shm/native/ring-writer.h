#pragma once

#include <array>
#include <span>

#include "allranks/kit/copy.h"
#include "allranks/link.h"
#include "budget.h"
#include "layout.h"

namespace allranks::shm {

// What is left of a list of spans.
class Source {
 public:
  explicit Source(std::span<const allranks_span> spans) : rest_(spans) { SkipEmpty(); }

  bool empty() const { return size_ == 0; }
  size_t taken() const { return taken_; }
  // What is left of the first span.
  size_t front_size() const { return size_; }
  // `size` is at most front_size().
  const std::byte* Take(size_t size) {
    const std::byte* const data = data_;
    data_ += size;
    size_ -= size;
    taken_ += size;
    SkipEmpty();
    return data;
  }

 private:
  void SkipEmpty() {
    for (; size_ == 0 && !rest_.empty(); rest_ = rest_.subspan(1)) {
      data_ = static_cast<const std::byte*>(rest_[0].data);
      size_ = rest_[0].size;
    }
  }

  std::span<const allranks_span> rest_;
  const std::byte* data_ = nullptr;
  size_t size_ = 0;
  size_t taken_ = 0;
};

// The writing end of one direction. It takes the lowest free block, and a new one only if none is free, so
// the memory and cache that it uses follow the data in flight. One thread at a time.
class RingWriter {
 public:
  RingWriter(Slot* slots, std::byte* area, const SharedWord& released, Budget& budget)
      : slots_(slots), area_(area), released_(released), budget_(budget) {}
  RingWriter(const RingWriter&) = delete;
  RingWriter& operator=(const RingWriter&) = delete;
  ~RingWriter();

  // Publishes one record from a source that is not empty. False if there is no room.
  bool Write(Source& source);
  // Takes the next slot from the reader's cache, where it has been since the last lap.
  void Prefetch() const { kit::prefetch_to_write(&slots_[written_ % kSlotCount]); }
  // Whether the reader has released anything since Write last found no room. True before any Write.
  bool HasNewRoom() const { return released_.load(std::memory_order_relaxed) != full_at_; }
  // The reader claimed to have released what it was never sent.
  bool corrupt() const { return corrupt_; }
  // Gives the system the free blocks above this writer's share. False if some are still being read.
  bool Trim();

 private:
  static constexpr uint8_t kNoBlock = 0xff;

  bool NoRoom();
  void Reclaim();
  bool Reserve(size_t size);
  bool Grow();
  size_t Allowed() const { return 1 + budget_.Share(); }
  uint64_t FreeBlocks() const;
  void FillRange(Source& source, Record& record);

  Slot* const slots_;
  std::byte* const area_;
  const SharedWord& released_;
  Budget& budget_;
  kit::Copier copier_;
  uint64_t written_ = 0;
  uint64_t reclaimed_ = 0;
  uint64_t full_at_ = ~uint64_t{0};
  size_t block_count_ = 1;  // those that may be in memory: always the lowest
  uint64_t busy_ = 0;       // a bit for each block with unread records
  size_t block_ = 0;        // the one being filled
  size_t filled_ = 0;
  bool borrower_ = false;
  bool corrupt_ = false;
  std::array<uint8_t, kSlotCount> block_of_slot_{};
  std::array<uint8_t, kBlockCount> records_in_block_{};
};

}  // namespace allranks::shm

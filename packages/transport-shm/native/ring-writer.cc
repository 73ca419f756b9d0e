#include "ring-writer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <cstring>

namespace allranks::shm {
namespace {

// A span of this size starts a range of its own, and so a cache line. Smaller ones are packed.
constexpr size_t kAlignedSize = 1024;

}  // namespace

RingWriter::~RingWriter() {
  budget_.lent -= block_count_ - 1;
  if (borrower_) budget_.borrowers--;
}

bool RingWriter::Write(Source& source) {
  if (written_ - reclaimed_ == kSlotCount) Reclaim();
  if (written_ - reclaimed_ == kSlotCount) return NoRoom();

  // The reader polls the slot, and would take the line back between stores. So it is written last, at once.
  std::byte bytes[kInlineSize] = {};
  Record record{static_cast<uint16_t>(written_ + 1), 0, 0, 0};
  while (!source.empty() && record.inline_size + source.front_size() <= kInlineSize) {
    const size_t size = source.front_size();
    std::memcpy(bytes + record.inline_size, source.Take(size), size);
    record.inline_size += size;
  }
  if (!source.empty() && Reserve(std::min(source.front_size(), kBlockSize))) FillRange(source, record);
  if (record.inline_size == 0 && record.range_size == 0) return NoRoom();

  const size_t index = written_++ % kSlotCount;
  block_of_slot_[index] = record.range_size > 0 ? block_ : kNoBlock;
  std::memcpy(slots_[index].bytes, bytes, kInlineSize);
  slots_[index].word.store(record.Pack(), std::memory_order_release);
  return true;
}

bool RingWriter::NoRoom() {
  full_at_ = reclaimed_;
  return false;
}

void RingWriter::FillRange(Source& source, Record& record) {
  const size_t start = block_ * kBlockSize + filled_;
  const size_t room = kBlockSize - filled_;
  size_t size = 0;
  do {
    const size_t part = std::min(source.front_size(), room);
    copier_.copy(area_ + start + size, source.Take(part), part);
    size += part;
  } while (!source.empty() && source.front_size() < kAlignedSize && source.front_size() <= room - size);
  record.first_line = static_cast<uint16_t>(start / kLineSize);
  record.range_size = static_cast<uint32_t>(size);
  filled_ += (size + kLineSize - 1) / kLineSize * kLineSize;
  records_in_block_[block_]++;
  busy_ |= uint64_t{1} << block_;
}

// Makes block_ one that has room for `size` bytes.
bool RingWriter::Reserve(size_t size) {
  if (filled_ + size <= kBlockSize) return true;
  if (FreeBlocks() == 0) Reclaim();
  if (FreeBlocks() == 0 && !Grow()) return false;
  block_ = std::countr_zero(FreeBlocks());
  filled_ = 0;
  return true;
}

uint64_t RingWriter::FreeBlocks() const {
  return ~busy_ & (~uint64_t{0} >> (64 - std::min(block_count_, Allowed())));
}

bool RingWriter::Grow() {
  if (!borrower_) {
    borrower_ = true;
    budget_.borrowers++;
    budget_.uneven = true;
  }
  if (block_count_ >= std::min(kBlockCount, Allowed()) || budget_.lent == budget_.total) return false;
  block_count_++;
  budget_.lent++;
  return true;
}

void RingWriter::Reclaim() {
  const uint64_t released = released_.load(std::memory_order_acquire);
  if (released < reclaimed_ || released > written_) {
    corrupt_ = true;
    return;
  }
  for (; reclaimed_ < released; reclaimed_++) {
    const uint8_t block = block_of_slot_[reclaimed_ % kSlotCount];
    if (block != kNoBlock && --records_in_block_[block] == 0) busy_ &= ~(uint64_t{1} << block);
  }
}

bool RingWriter::Trim() {
  if (block_count_ <= Allowed()) return true;
  Reclaim();
  const size_t keep = std::max<size_t>(Allowed(), std::bit_width(busy_));
  if (block_ >= Allowed()) filled_ = kBlockSize;
  if (keep < block_count_) {
    // Only whole pages: those at the edges are shared with a neighbour.
    const auto page = static_cast<uintptr_t>(sysconf(_SC_PAGESIZE));
    const uintptr_t start = (reinterpret_cast<uintptr_t>(area_ + keep * kBlockSize) + page - 1) / page * page;
    const uintptr_t end = reinterpret_cast<uintptr_t>(area_ + kAreaSize) / page * page;
    if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_REMOVE);
    budget_.lent -= block_count_ - keep;
    block_count_ = keep;
  }
  return block_count_ <= Allowed();
}

}  // namespace allranks::shm

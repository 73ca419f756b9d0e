// The memory that the two ends of a connection share. Any change to it needs a new kVersion.
//
// Each direction is a ring of slots, one cache line each, and an area of blocks. A record is one slot: up to
// 56 bytes inside it, followed in the stream by a range of a block, if it names one. The reader polls the
// slot itself, so a small message moves a single line between the cores.
//
// The peer can write anything here at any time. So each end keeps its own counts, reads a shared word once,
// and checks it before use.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

namespace allranks::shm {

inline constexpr uint32_t kVersion = 1;

inline constexpr size_t kLineSize = 64;
inline constexpr size_t kInlineSize = 56;
inline constexpr size_t kSlotCount = 128;
inline constexpr size_t kBlockSize = 32 << 10;
inline constexpr size_t kBlockCount = 64;
inline constexpr size_t kAreaSize = kBlockSize * kBlockCount;

// What a slot's word says. It is written last, and is valid when `sequence` is the one that the reader
// expects.
struct Record {
  uint16_t sequence;  // the low bits of the number of records up to and including this one
  uint8_t inline_size;
  uint16_t first_line;  // of the range, in the area
  uint32_t range_size;  // 24 bits

  constexpr uint64_t Pack() const {
    return sequence | uint64_t{inline_size} << 16 | uint64_t{first_line} << 24 | uint64_t{range_size} << 40;
  }
  static constexpr Record Unpack(uint64_t word) {
    return {static_cast<uint16_t>(word), static_cast<uint8_t>(word >> 16), static_cast<uint16_t>(word >> 24),
            static_cast<uint32_t>(word >> 40)};
  }
};

struct alignas(kLineSize) Slot {
  std::atomic<uint64_t> word;
  std::byte bytes[kInlineSize];
};

// Two lines apart, because processors fetch lines in pairs.
struct alignas(2 * kLineSize) SharedWord : std::atomic<uint64_t> {};

// What an end that sleeps wants to be woken for.
inline constexpr uint64_t kWakeForInput = 1;
inline constexpr uint64_t kWakeForRoom = 2;

// What one end writes, but for `wake_for`, which the peer clears when it rings.
struct End {
  SharedWord wake_for;
  SharedWord released;  // how many of the peer's records this end has finished with
  Slot slots[kSlotCount];
};

// Index 0 is the end that dialled. Fresh memory is all zeros, which is the state of a new connection.
struct Layout {
  End ends[2];
  // Blocks start in the middle of a page, because large arrays start just after the beginning of one. Copies
  // between the two are then not in the position in which `kit::copy` must do without memcpy.
  std::byte skew[(20 << 10) + 2048 - 2 * sizeof(End)];
  std::byte areas[2][kAreaSize];
};

static_assert(sizeof(Slot) == kLineSize && std::atomic<uint64_t>::is_always_lock_free);
static_assert(kAreaSize / kLineSize <= 1 << 16 && kBlockCount <= 64);

}  // namespace allranks::shm

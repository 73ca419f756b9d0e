// How the byte stream of a pair lies on several connections, its stripes. It is cut into records, the first
// of which is on stripe 0. A pair with one connection has no records.
#pragma once

#include <cstddef>
#include <cstdint>

namespace allranks {

struct RecordHeader {
  uint16_t length;  // of the bytes that follow, which may be none
  uint16_t next;    // the stripe that has the next record
};

inline constexpr size_t kLongestRecord = (64 << 10) - sizeof(RecordHeader);
inline constexpr size_t kMostStripes = 1024;

}  // namespace allranks

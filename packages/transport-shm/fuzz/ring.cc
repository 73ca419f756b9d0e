// The two ends of a shared ring, while a peer scribbles on the words that they share.
#include "../native/ring-reader.h"
#include "../native/ring-writer.h"
#include "target.h"

namespace allranks::fuzz {
namespace {

enum class RingMove : uint8_t { kWrite, kRead, kForgeRecord, kForgeRelease, kCount };

bool Inside(const void* data, size_t size, const void* range, size_t range_size) {
  const size_t offset = reinterpret_cast<uintptr_t>(data) - reinterpret_cast<uintptr_t>(range);
  return offset <= range_size && size <= range_size - offset;
}

void RunRing(Input& input) {
  static std::vector<std::byte> area(shm::kAreaSize);
  static Bytes message(1 << 20);
  std::vector<shm::Slot> slots(shm::kSlotCount);
  shm::SharedWord released{};
  shm::Budget budget{.total = input.Byte()};
  shm::RingWriter writer(slots.data(), area.data(), released, budget);
  shm::RingReader reader(slots.data(), area.data(), released);
  bool forged = false;
  int64_t in_flight = 0;
  for (int moves = 0; moves < 512 && !input.empty(); moves++) {
    const auto move = static_cast<RingMove>(input.Byte() % static_cast<uint8_t>(RingMove::kCount));
    if (move == RingMove::kWrite) {
      const allranks_span spans[] = {{message.data(), input.Byte()},
                                     {message.data(), input.Read<uint16_t>()}};
      shm::Source source(spans);
      while (!source.empty() && writer.Write(source)) continue;
      in_flight += static_cast<int64_t>(source.taken());
      Expect(forged || !writer.corrupt(), "an honest reader is not taken for corrupt");
    } else if (move == RingMove::kRead) {
      const void* data = nullptr;
      const int64_t size = reader.Peek(&data);
      Expect(forged || (size >= 0 && size <= in_flight && (size > 0) == (in_flight > 0)),
             "what is written is read");
      if (size == shm::RingReader::kCorrupt) return;
      const auto length = static_cast<size_t>(size);
      Expect(size == 0 || Inside(data, length, area.data(), area.size()) ||
                 Inside(data, length, slots.data(), slots.size() * sizeof(shm::Slot)),
             "peeked bytes lie in the shared memory");
      const size_t consumed = std::min<size_t>(length, input.Read<uint16_t>());
      reader.Consume(consumed);
      in_flight -= static_cast<int64_t>(consumed);
    } else {
      forged = true;
      auto& word = move == RingMove::kForgeRecord ? slots[input.Byte() % shm::kSlotCount].word : released;
      word.store(input.Read<uint64_t>());
    }
  }
}

std::vector<Seed> RingSeeds() {
  constexpr uint16_t kAll = 0xffff;
  const auto write = [&] { return Seed().Put(uint8_t{2}, RingMove::kWrite, uint8_t{48}, kAll); };
  return {
      write().Put(RingMove::kRead, kAll, RingMove::kRead, kAll, RingMove::kWrite, uint8_t{8}, kAll),
      write().Put(RingMove::kForgeRelease, uint64_t{9}, RingMove::kWrite, uint8_t{8}, kAll),
      write().Put(RingMove::kForgeRecord, uint8_t{0}, shm::Record{1, 0, 0x7fff, 64}.Pack(), RingMove::kRead,
                  kAll),
  };
}

}  // namespace

const Target kShmRing{"shm-ring", RunRing, RingSeeds};

}  // namespace allranks::fuzz

#include <sys/mman.h>
#include <unistd.h>

#include "rig.h"

namespace rig {
namespace {

// The shared memory that exists, in bytes. Both ends are in this process, so each page is mapped twice.
size_t Allocated() {
  FILE* const maps = std::fopen("/proc/self/maps", "r");
  const size_t page = sysconf(_SC_PAGESIZE);
  size_t pages = 0;
  for (char line[512]; std::fgets(line, sizeof line, maps) != nullptr;) {
    size_t start, end;
    if (std::strstr(line, "/memfd:") == nullptr || std::sscanf(line, "%zx-%zx", &start, &end) != 2) continue;
    Bytes present((end - start) / page);
    CHECK(mincore(reinterpret_cast<void*>(start), end - start, present.data()) == 0);
    for (const uint8_t flags : present) pages += flags & 1;
  }
  std::fclose(maps);
  return pages * page / 2;
}

const Case budget("199 peers share the budget evenly, and memory is used only on demand", [] {
  constexpr size_t kPeers = 199, kBudget = 8 << 20, kBlock = 32 << 10;
  const size_t page = sysconf(_SC_PAGESIZE);
  Host sender, receiver;
  std::vector<std::pair<allranks_connection*, allranks_connection*>> ends;
  for (size_t i = 0; i < kPeers; i++) {
    allranks_connection* const out = sender.Connect(receiver.info.address);
    ends.emplace_back(out, receiver.Accept());
    Send(out, {1});
    Discard(ends.back().second);
  }
  CHECK(Allocated() <= kPeers * 2 * page);

  const Bytes bytes = Pattern(3 << 20);
  std::vector<int64_t> taken(kPeers);
  for (int round = 0; round < 2; round++) {
    for (size_t i = 0; i < kPeers; i++) taken[i] = Send(ends[i].first, bytes);
    // Trimming leaves alone what has not been read.
    table.arm(sender.link);
    table.progress(sender.link);
    // Beyond the budget: the free block, the page that it overlaps, and five for the slots of both ends.
    CHECK(Allocated() <= kBudget + kPeers * (kBlock + 6 * page));
    for (size_t i = 0; i < kPeers; i++) {
      Bytes read;
      CHECK(Drain(ends[i].second, read) == 0 && std::ssize(read) == taken[i] && read.size() >= kBlock);
      CHECK(std::memcmp(read.data(), bytes.data(), read.size()) == 0);
    }
    sender.Wait();
  }
  CHECK(taken == std::vector<int64_t>(kPeers, 2 * kBlock));

  for (size_t i = 1; i < kPeers; i++) table.disconnect(ends[i].first);
  CHECK(Send(ends[0].first, bytes) == 2 << 20);
});

}  // namespace
}  // namespace rig

// Memory that a link allocates, and lends to its peers.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>

#include "rig.h"
#include "segment.h"
#include "socket.h"

namespace rig {
namespace {

constexpr size_t kArrayBytes = 1 << 20;

struct Array {
  explicit Array(Host& host, size_t bytes = kArrayBytes)
      : size(bytes), data(static_cast<uint8_t*>(table.allocate(host.link, bytes, &handle))) {
    CHECK(data != nullptr && std::count(data, data + size, 0) == static_cast<ptrdiff_t>(size));
    std::memcpy(data, Pattern(size).data(), size);
  }
  Array(const Array&) = delete;
  ~Array() { table.deallocate(handle); }

  void* handle = nullptr;
  const size_t size;
  uint8_t* const data;
};

// The memory of all arenas that are open in this process.
size_t ArenaBytes() {
  size_t bytes = 0;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    std::error_code gone;
    struct stat file;
    if (read_symlink(entry, gone).string().find("allranks-arrays") == std::string::npos) continue;
    CHECK(stat(entry.path().c_str(), &file) == 0);
    bytes += file.st_blocks * 512;
  }
  return bytes;
}

const Case in_place("a loan is the owner's own memory, which the peer cannot write", [] {
  Pair pair;
  const Array first(pair.dialler), array(pair.dialler);
  allranks_key key;
  void* const loan = table.lend(pair.out, array.data + 5, 70'000, &key);
  const auto* const seen = static_cast<const uint8_t*>(table.borrow(pair.in, &key, 70'000));
  CHECK(loan != nullptr && seen != nullptr && std::memcmp(seen, array.data + 5, 70'000) == 0);
  CHECK(++array.data[5] == seen[0]);
  const allranks::shm::Descriptor zeros(open("/dev/zero", O_RDONLY));
  CHECK(read(zeros.get(), const_cast<uint8_t*>(seen), 1) == -1 && errno == EFAULT);
  table.recall(pair.dialler.link, loan);
});

const Case outside("only a range inside one allocation is lent", [] {
  Pair pair;
  const Bytes plain(kArrayBytes);
  allranks_key key;
  CHECK(table.lend(pair.out, plain.data(), plain.size(), &key) == nullptr);
  const Array array(pair.dialler), foreign(pair.listener);
  CHECK(table.lend(pair.out, plain.data(), plain.size(), &key) == nullptr);
  CHECK(table.lend(pair.out, array.data + 1, array.size, &key) == nullptr);
  CHECK(table.lend(pair.out, foreign.data, foreign.size, &key) == nullptr);
  void* handle;
  CHECK(table.allocate(pair.dialler.link, SIZE_MAX, &handle) == nullptr);
});

const Case wrong_keys("a key with a wrong size, place, guard or number gives nothing", [] {
  using Words = std::array<uint64_t, 4>;
  Pair pair;
  allranks_key key{};
  CHECK(table.borrow(pair.in, &key, 0) == nullptr);
  const Array array(pair.dialler);
  CHECK(table.lend(pair.out, array.data, array.size, &key) != nullptr);
  CHECK(table.borrow(pair.in, &key, array.size + 1) == nullptr);
  const auto [offset, size, guard, number] = std::bit_cast<Words>(key);
  for (const Words& words : {Words{uint64_t{1} << 40, size, guard, number},
                             {~uint64_t{0}, size, guard, number},
                             {offset, ~uint64_t{0}, guard, number},
                             {offset, size, guard + 1, number},
                             {offset, size, guard + 1, 0},
                             {offset, size, 8192, number},
                             {offset, size, guard, number + 1}}) {
    const auto wrong = std::bit_cast<allranks_key>(words);
    CHECK(table.borrow(pair.in, &wrong, words[1]) == nullptr);
  }
  CHECK(table.borrow(pair.in, &key, array.size) != nullptr);
});

const Case recalled("a recalled loan stays dead when its guard is used again, and guards can run out", [] {
  Pair pair;
  const Array array(pair.dialler);
  allranks_key old, key;
  void* const loan = table.lend(pair.out, array.data, array.size, &old);
  CHECK(table.borrow(pair.in, &old, array.size) != nullptr);
  table.recall(pair.dialler.link, loan);
  CHECK(table.borrow(pair.in, &old, array.size) == nullptr);

  std::vector<void*> loans;
  while (void* const next = table.lend(pair.out, array.data, array.size, &key)) loans.push_back(next);
  CHECK(loans.size() == 8192 && table.borrow(pair.in, &old, array.size) == nullptr);
  CHECK(table.borrow(pair.in, &key, array.size) != nullptr);
  table.disconnect(pair.out);
  for (void* const each : loans) table.recall(pair.dialler.link, each);
  CHECK(table.borrow(pair.in, &key, array.size) == nullptr);
});

const Case bad_arena("an arena that could shrink, or is too small, is not mapped", [] {
  namespace shm = allranks::shm;
  for (const auto& [sealed, bits] : {std::pair{false, 40}, {true, 20}, {true, 40}}) {
    Host host;
    const shm::Descriptor socket = shm::Dial(host.info.address);
    shm::SendMemory(socket, shm::Segment::Create());
    allranks_connection* const connection = host.Accept();
    const shm::Descriptor arena(memfd_create("test", MFD_ALLOW_SEALING));
    const uint64_t number = 7;
    CHECK(ftruncate(arena.get(), off_t{1} << bits) == 0 && write(arena.get(), &number, 8) == 8);
    if (sealed) CHECK(fcntl(arena.get(), F_ADD_SEALS, F_SEAL_SHRINK) == 0);
    CHECK(Discard(connection) == 0 && shm::SendArena(socket, arena));
    const auto key = std::bit_cast<allranks_key>(std::array<uint64_t, 4>{1 << 16, 100, 0, number});
    const bool good = sealed && bits == 40;
    CHECK((table.borrow(connection, &key, 100) != nullptr) == good && Mappings() == (good ? 2 : 1));
    CHECK(Send(connection, {1}) == 1);
  }
});

const Case freed("freed ranges go back to the system though a peer maps them, and come again zeroed", [] {
  Pair pair;
  const auto offset_of = [&](const Array& array) {
    allranks_key key;
    void* const loan = table.lend(pair.out, array.data, array.size, &key);
    CHECK(std::memcmp(table.borrow(pair.in, &key, array.size), array.data, array.size) == 0);
    table.recall(pair.dialler.link, loan);
    return std::bit_cast<std::array<uint64_t, 4>>(key)[0];
  };
  std::optional<Array> arrays[4];
  for (auto& array : arrays) offset_of(array.emplace(pair.dialler));
  const uint64_t start = offset_of(*arrays[0]);
  const size_t before = ArenaBytes();
  for (const int index : {0, 2, 1}) arrays[index].reset();
  CHECK(before - ArenaBytes() == 3 * kArrayBytes);
  CHECK(offset_of(Array(pair.dialler, 3 * kArrayBytes)) == start);
  CHECK(std::memcmp(arrays[3]->data, Pattern(kArrayBytes).data(), kArrayBytes) == 0);
});

const Case outlives("an array outlives its link, and takes the arena with it", [] {
  std::optional<Array> array;
  {
    Host host;
    array.emplace(host);
  }
  CHECK(std::memcmp(array->data, Pattern(kArrayBytes).data(), kArrayBytes) == 0);
  array.reset();
  CHECK(Mappings() == 0 && ArenaBytes() == 0);
});

}  // namespace
}  // namespace rig

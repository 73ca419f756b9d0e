#include <utility>

#include "rig.h"

namespace rig {
namespace {

// The listener has exposed several slices' worth, which the dialler reads.
struct Exposed : Pair {
  Exposed() {
    const allranks_memory memory{source.data(), source.size()};
    char error[ALLRANKS_ERROR_SIZE];
    handle = table.expose(listener.link, &memory, ALLRANKS_READ, &key, error);
    CHECK(handle != nullptr);
  }
  ~Exposed() { Conceal(); }

  void Conceal() {
    if (handle != nullptr) table.conceal(listener.link, std::exchange(handle, nullptr));
  }
  void Start(uint64_t offset) {
    const allranks_memory memory{target.data(), target.size()};
    table.get(out, &memory, &key, offset, 5);
  }
  int Finish() {
    while (dialler.transferred.empty()) dialler.Wait();
    return dialler.transferred.at(5);
  }

  Bytes source = Pattern(3'000'000);
  Bytes target = Bytes(source.size() - 7);
  allranks_key key;
  void* handle;
};

const Case sliced("a get copies its range, over several calls of progress", [] {
  Exposed pair;
  pair.Start(7);
  pair.dialler.Wait();
  CHECK(pair.dialler.transferred.empty());
  CHECK(pair.Finish() == 0 && std::memcmp(pair.target.data(), &pair.source[7], pair.target.size()) == 0);
});

const Case overlapped("a get that overlaps conceal is denied, and the connection stays", [] {
  Exposed pair;
  pair.Start(0);
  pair.dialler.Wait();
  pair.Conceal();
  CHECK(pair.Finish() == ALLRANKS_DENIED && Send(pair.out, {1}) == 1);
});

const Case dead_keys("a get beyond the range, or with a key that is dead or not the peer's, copies nothing",
                     [] {
                       for (const int fault : {0, 1, 2}) {
                         Exposed pair;
                         if (fault == 1) pair.Conceal();
                         if (fault == 2) pair.key.bytes[ALLRANKS_KEY_SIZE - 1] ^= 1;
                         pair.Start(fault == 0 ? 8 : 0);
                         CHECK(pair.Finish() == ALLRANKS_DENIED && pair.target == Bytes(pair.target.size()));
                       }
                     });

const Case abandoned("a disconnect ends a get without a report", [] {
  Exposed pair;
  pair.Start(0);
  table.disconnect(pair.out);
  CHECK(table.arm(pair.dialler.link) == -1);
  table.progress(pair.dialler.link);
  CHECK(pair.dialler.transferred.empty() && pair.target == Bytes(pair.target.size()));
});

}  // namespace
}  // namespace rig

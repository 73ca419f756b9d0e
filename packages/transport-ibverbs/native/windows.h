// Granting peers access to a range of memory, and taking it back.
#pragma once

#include <optional>
#include <vector>

#include "adapter.h"
#include "queue_pair.h"

namespace allranks::verbs {

// What a peer needs to reach a range.
struct RemoteRange {
  static RemoteRange decode(const allranks_key& key);
  allranks_key encode() const;

  uint64_t address;
  uint64_t size;
  uint32_t key;
};

// A memory window of type 1. Each bind gives it the next of its 256 keys.
struct Window {
  Owned<ibv_mw> handle;
  uint32_t binds = 0;
};

// Access that lasts no longer than this object.
struct Grant {
  std::shared_ptr<Region> region;
  Window window;  // after `region`, which cannot be released while a window is bound to it
  RemoteRange range;
};

// A message is shown through a memory window on a cached region, so a range is pinned only once. Other
// ranges, and all on a device without windows, get a region of their own. Making and freeing a window are
// calls into the kernel, so windows wait unbound in a pool between messages. Touched only inside the engine's
// calls into the link.
class Windows {
 public:
  static constexpr size_t kMostIdle = 64;

  explicit Windows(Adapter& adapter) : adapter_(adapter), usable_(adapter.has_windows) {
    idle_.reserve(kMostIdle);
  }

  // Throws if the memory cannot be registered.
  std::unique_ptr<Grant> grant(const allranks_memory& memory, uint32_t access);
  // When this returns, the grant's key is dead.
  void revoke(std::unique_ptr<Grant> grant);

 private:
  Window take();
  bool bind(Grant& grant, uint64_t size);
  bool await_bind();

  Adapter& adapter_;
  bool usable_;
  std::vector<Window> idle_;
  // A window of type 1 serves every queue pair of the domain, but is bound by a request on one. This pair is
  // connected to itself, so that a bind never waits behind traffic.
  Owned<ibv_cq> completions_;
  std::optional<QueuePair> binder_;
};

}  // namespace allranks::verbs

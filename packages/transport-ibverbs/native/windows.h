// Granting peers access to a range of memory, and taking it back.
#pragma once

#include <optional>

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

// Access that lasts as long as this object.
struct Grant {
  std::shared_ptr<Region> region;
  Owned<ibv_mw> window;
  RemoteRange range;
};

// A message is shown through a memory window on a cached region, so a range is pinned only once. Other
// ranges, and all on a device without windows, get a region of their own. Touched only inside the engine's
// calls into the link.
class Windows {
 public:
  explicit Windows(Adapter& adapter) : adapter_(adapter), usable_(adapter.has_windows) {}

  // Throws if the memory cannot be registered.
  std::unique_ptr<Grant> grant(const allranks_memory& memory, uint32_t access);

 private:
  bool bind(Grant& grant, const allranks_memory& memory);
  bool await_bind();

  Adapter& adapter_;
  bool usable_;
  // A window of type 1 serves every queue pair of the domain, but is bound by a request on one. This pair is
  // connected to itself, so that a bind never waits behind traffic.
  Owned<ibv_cq> completions_;
  std::optional<QueuePair> binder_;
};

}  // namespace allranks::verbs

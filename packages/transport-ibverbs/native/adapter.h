// What the connections of one link share on the device.
#pragma once

#include <algorithm>

#include "port.h"
#include "registry.h"

namespace allranks::verbs {

// Touched only inside the engine's calls into the link.
struct Adapter {
  // Takes the options of Port, `memory_windows` and `cache_bytes`. Throws if there is no usable port.
  explicit Adapter(const kit::Options& options)
      : port(Port::choose(options)),
        has_windows((port.device.device_cap_flags & IBV_DEVICE_MEM_WINDOW) &&
                    number_option(options, "memory_windows", 1) != 0),
        domain(own(ibv().alloc_pd(port.context.get()), "a protection domain")),
        channel(own(ibv().create_comp_channel(port.context.get()), "a completion channel")),
        registry(domain.get(), has_windows, number_option(options, "cache_bytes", int64_t{4} << 30)) {}

  // A queue whose events on the channel carry `owner`. Without an owner it has no events.
  Owned<ibv_cq> make_completion_queue(uint32_t entries, void* owner) const {
    return own(ibv().create_cq(port.context.get(), static_cast<int>(entries), owner,
                               owner ? channel.get() : nullptr, 0),
               "a completion queue");
  }

  // How deep a work queue can be, at most `wanted`, if up to eight of them share a completion queue.
  uint32_t depth(int wanted) const {
    return static_cast<uint32_t>(std::min({wanted, port.device.max_qp_wr, port.device.max_cqe / 8}));
  }

  const Port port;
  const bool has_windows;
  const Owned<ibv_pd> domain;
  const Owned<ibv_comp_channel> channel;
  Registry registry;
};

}  // namespace allranks::verbs

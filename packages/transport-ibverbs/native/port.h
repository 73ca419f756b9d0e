// Choosing a device, one of its ports, a GID and a partition.
#pragma once

#include <chrono>

#include "allranks/kit/options.h"
#include "library.h"

namespace allranks::verbs {

// An active port of an open device. It does not change once it is chosen, so any thread may read it.
struct Port {
  // Takes the options `device`, `device_port`, `gid_index`, `local_address`, `pkey_index`, `service_level`,
  // `traffic_class` and `ack_timeout`. Throws, with what there is, if no port fits.
  static Port choose(const kit::Options& options);

  bool is_ethernet() const { return attributes.link_layer == IBV_LINK_LAYER_ETHERNET; }
  // The least time that the device waits for an acknowledgement before it sends again.
  std::chrono::nanoseconds ack_wait() const { return std::chrono::nanoseconds(int64_t{4096} << ack_timeout); }
  // Where the kernel describes it, under /sys.
  std::string folder() const;
  // As in "mlx5_0 port 1, GID 3".
  std::string text() const;

  std::shared_ptr<ibv_context> context;
  ibv_device_attr device{};
  ibv_port_attr attributes{};
  uint8_t number = 0;
  uint8_t gid_index = 0;
  ibv_gid gid{};
  uint16_t pkey_index = 0;
  uint8_t service_level = 0;
  uint8_t traffic_class = 0;
  uint8_t ack_timeout = 0;
};

// An option that is a whole number, or `fallback` if it was not given.
int64_t number_option(const kit::Options& options, const char* name, int64_t fallback);

}  // namespace allranks::verbs

// Choosing a device, one of its ports and a GID.
#pragma once

#include "allranks/kit/options.h"
#include "library.h"

namespace allranks::verbs {

// An active port of an open device. It does not change once it is chosen, so any thread may read it.
struct Port {
  // Takes the options `device`, `device_port`, `gid_index`, `local_address`, `service_level` and
  // `traffic_class`. Throws, with what there is, if no port fits.
  static Port choose(const kit::Options& options);

  bool is_ethernet() const { return attributes.link_layer == IBV_LINK_LAYER_ETHERNET; }
  // As in "mlx5_0 port 1, GID 3".
  std::string text() const;

  std::shared_ptr<ibv_context> context;
  ibv_device_attr device{};
  ibv_port_attr attributes{};
  uint8_t number = 0;
  uint8_t gid_index = 0;
  ibv_gid gid{};
  uint8_t service_level = 0;
  uint8_t traffic_class = 0;
};

// An option that is a whole number, or `fallback` if it was not given.
int64_t number_option(const kit::Options& options, const char* name, int64_t fallback);

}  // namespace allranks::verbs

#include "port.h"

#include <endian.h>

#include <algorithm>
#include <fstream>
#include <optional>

#include "allranks/kit/posix.h"

namespace allranks::verbs {
namespace {

// 4.096 µs × 2^18 is about a second.
constexpr int kDefaultAckTimeout = 18;

// What the user asked for. A negative number leaves the choice open.
struct Wishes {
  std::string device;
  int64_t port;
  int64_t gid_index;
  int64_t pkey_index;
  in6_addr local_address;
};

// A RoCE GID is an IPv6 address, or an IPv4 one that is mapped to IPv6.
in6_addr as_gid(const std::string& host) {
  in6_addr address{};
  inet_pton(AF_INET6, (host.find(':') == std::string::npos ? "::ffff:" + host : host).c_str(), &address);
  return address;
}

bool is_roce_v2(const Port& port, int index) {
  std::ifstream file(port.folder() + "/gid_attrs/types/" + std::to_string(index));
  std::string type;
  return std::getline(file, type) && type == "RoCE v2";
}

// Higher is better: InfiniBand; then RoCE v2, which routers carry; then the address that reaches the store,
// IPv4, and IPv6 that is not link-local. 0: the entry is empty.
int merit(const Port& port, int index, const ibv_gid& gid, const Wishes& wishes) {
  in6_addr address;
  std::memcpy(&address, gid.raw, sizeof address);
  if (gid.global.interface_id == 0 && (gid.global.subnet_prefix == 0 || IN6_IS_ADDR_LINKLOCAL(&address))) {
    return 0;
  }
  if (!port.is_ethernet()) return 16;
  const int reach = IN6_ARE_ADDR_EQUAL(&address, &wishes.local_address) ? 4
                    : IN6_IS_ADDR_V4MAPPED(&address)                    ? 3
                    : IN6_IS_ADDR_LINKLOCAL(&address)                   ? 1
                                                                        : 2;
  return reach + (is_roce_v2(port, index) ? 8 : 0);
}

// Why this entry of the port's table of partition keys cannot be used, if it cannot.
std::optional<std::string> partition_problem(const Port& port, int64_t index) {
  const std::string entry = "partition key " + std::to_string(index);
  // Some devices without partitions state no table, and take index 0.
  if (const int length = std::max<int>(port.attributes.pkey_tbl_len, 1); index >= length) {
    return "has no " + entry + ", as its table ends at " + std::to_string(length - 1);
  }
  __be16 key = 0;
  if (ibv().query_pkey(port.context.get(), port.number, static_cast<int>(index), &key) != 0) {
    return std::nullopt;
  }
  // The top bit only tells a full member from a limited one.
  if ((be16toh(key) & 0x7fff) != 0) return std::nullopt;
  return "has an empty " + entry;
}

// Goes through all ports, keeps the best, and notes why others cannot serve.
class Search {
 public:
  explicit Search(const Wishes& wishes) : wishes_(wishes) {}

  void visit(ibv_device* device) {
    const std::string name = device->name;
    if (!wishes_.device.empty() && name != wishes_.device) return note(name + " was not asked for");
    if (device->transport_type != IBV_TRANSPORT_IB) return note(name + " is neither InfiniBand nor RoCE");
    Port port;
    ibv_context* context = ibv().open_device(device);
    if (context == nullptr) {
      return note(name + " cannot be opened (" + kit::explain(errno) + "): check access to /dev/infiniband");
    }
    port.context.reset(context, Release());
    if (ibv().query_device(context, &port.device) != 0) return note(name + " does not answer");
    if (wishes_.port > port.device.phys_port_cnt) {
      return note(name + " has no port " + std::to_string(wishes_.port));
    }
    for (int number = 1; number <= port.device.phys_port_cnt; ++number) {
      port.number = static_cast<uint8_t>(number);
      if (wishes_.port < 0 || wishes_.port == number) visit(port, name + " port " + std::to_string(number));
    }
  }

  Port result() const {
    if (best_) return *best_;
    const std::string wanted = wishes_.device.empty() ? "" : " of the device '" + wishes_.device + "'";
    throw Failure(ALLRANKS_REJECTED,
                  "no RDMA port" + wanted + " can be used. `ibv_devinfo -v` shows what there is: " + notes_);
  }

 private:
  void visit(Port port, const std::string& name) {
    if (ibv().query_port(port.context.get(), port.number, &port.attributes) != 0) {
      return note(name + " does not answer");
    }
    if (port.attributes.state == IBV_PORT_INIT || port.attributes.state == IBV_PORT_ARMED) {
      return note(name + " is not active yet: start a subnet manager, such as opensm");
    }
    if (port.attributes.state != IBV_PORT_ACTIVE) {
      return note(name + " is down: check its cable, and bring its interface up with `ip link set`");
    }
    if (const auto problem =
            wishes_.pkey_index < 0 ? std::nullopt : partition_problem(port, wishes_.pkey_index)) {
      return note(name + " " + *problem + ": set `pkeyIndex` to a key in " + port.folder() + "/pkeys");
    }
    bool found = false;
    // An address handle has eight bits for the index.
    for (int index = 0; index < std::min(port.attributes.gid_tbl_len, 256); ++index) {
      if (wishes_.gid_index >= 0 && index != wishes_.gid_index) continue;
      if (ibv().query_gid(port.context.get(), port.number, index, &port.gid) != 0) continue;
      port.gid_index = static_cast<uint8_t>(index);
      const int points = merit(port, index, port.gid, wishes_);
      found |= points > 0;
      if (points <= best_merit_) continue;
      best_merit_ = points;
      best_ = port;
    }
    if (found) return;
    note(wishes_.gid_index < 0 ? name + " has no GID: give its interface an IP address"
                               : name + " has no GID " + std::to_string(wishes_.gid_index) +
                                     ": change or leave out `gidIndex`");
  }

  void note(const std::string& text) { notes_ += (notes_.empty() ? "" : "; ") + text; }

  const Wishes& wishes_;
  std::optional<Port> best_;
  int best_merit_ = 0;
  std::string notes_;
};

}  // namespace

int64_t number_option(const kit::Options& options, const char* name, int64_t fallback) {
  const std::string text = options.get(name);
  return text.empty() ? fallback : std::stoll(text);
}

Port Port::choose(const kit::Options& options) {
  int count = 0;
  const Owned<ibv_device*> devices(ibv().get_device_list(&count));
  if (!devices || count == 0) {
    throw Failure(ALLRANKS_REJECTED,
                  "this host has no RDMA device: load the adapter's driver and ib_uverbs, install "
                  "ibverbs-providers, and give a container /dev/infiniband, until `ibv_devices` lists one");
  }
  const Wishes wishes{options.get("device"), number_option(options, "device_port", -1),
                      number_option(options, "gid_index", -1), number_option(options, "pkey_index", -1),
                      as_gid(options.get("local_address"))};
  Search search(wishes);
  for (int i = 0; i < count; ++i) search.visit(devices.get()[i]);
  Port port = search.result();
  port.pkey_index = static_cast<uint16_t>(std::max<int64_t>(wishes.pkey_index, 0));
  port.service_level = static_cast<uint8_t>(number_option(options, "service_level", 0));
  port.traffic_class = static_cast<uint8_t>(number_option(options, "traffic_class", 0));
  port.ack_timeout = static_cast<uint8_t>(number_option(options, "ack_timeout", kDefaultAckTimeout));
  return port;
}

std::string Port::folder() const {
  return std::string(context->device->ibdev_path) + "/ports/" + std::to_string(number);
}

std::string Port::text() const {
  return std::string(context->device->name) + " port " + std::to_string(number) + ", GID " +
         std::to_string(gid_index);
}

}  // namespace allranks::verbs

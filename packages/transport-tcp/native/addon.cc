// The tcp link: the kit's sockets with nothing on top.
#include "allranks/addon.h"

#include "allranks/kit/socket_link.h"

namespace {

using namespace allranks::kit;

class TcpLink final : public SocketLink {
 public:
  using SocketLink::SocketLink;

 private:
  std::unique_ptr<Socket> make_socket(Poller& poller, bool) override {
    return std::make_unique<Socket>(poller);
  }
};

constexpr allranks_link_table kTable = link_table<TcpLink, Socket>("tcp");

}  // namespace

NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &kTable); }

// The tls link: the kit's sockets with a TLS session in each.
#include "allranks/addon.h"

#include "allranks/kit/socket_link.h"
#include "session.h"

namespace {

using namespace allranks;

// `Shared` comes first so that no port opens for credentials that are refused.
class TlsLink final : private tls::Shared, public kit::SocketLink {
 public:
  TlsLink(const allranks_host& host, const kit::Options& options)
      : Shared(options), SocketLink(host, options) {}

 private:
  std::unique_ptr<kit::Socket> make_socket(kit::Poller& poller, bool dialling) override {
    return std::make_unique<tls::Session>(poller, static_cast<Shared&>(*this), dialling);
  }
};

constexpr allranks_link_table kTable = kit::link_table<TlsLink, tls::Session, kit::Socket>("tls");

}  // namespace

NAPI_MODULE_INIT() { return allranks_export_link(env, exports, &kTable); }

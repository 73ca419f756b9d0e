// IP endpoints as text, and the search for a port to listen on. Portable: it makes no system call.
#pragma once

#include <charconv>
#include <cstdint>
#include <optional>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "allranks/kit/options.h"

namespace allranks::kit {

inline std::optional<uint16_t> parse_port(std::string_view text) {
  uint16_t port = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), port);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return port;
}

// A numeric host and a port, written `192.0.2.1:80` or `[2001:db8::1]:80`.
struct Endpoint {
  std::string host;
  uint16_t port = 0;

  static std::optional<Endpoint> parse(std::string_view text) {
    const size_t colon = text.rfind(':');
    if (colon == std::string_view::npos) return std::nullopt;
    std::string_view host = text.substr(0, colon);
    if (host.starts_with('[') && host.ends_with(']')) host = host.substr(1, host.size() - 2);
    const auto port = parse_port(text.substr(colon + 1));
    if (!port) return std::nullopt;
    return Endpoint{std::string(host), *port};
  }

  bool is_ipv6() const { return host.find(':') != std::string::npos; }
  std::string text() const { return (is_ipv6() ? "[" + host + "]" : host) + ":" + std::to_string(port); }
};

// How an attempt to listen on one endpoint ended.
struct BindResult {
  enum Kind {
    kListening,
    kTaken,   // the port is in use
    kAbsent,  // this host lacks the address or its family
    kFailed
  } kind;
  uint16_t port = 0;
  std::string cause;
};

// Where to listen, from the options that @allranks/engine/sockets makes:
//   hosts                  numeric addresses between commas, all on one port; `*` is every address
//   first_port, last_port  the range to choose from; 0 lets the system choose
class ListenPlan {
 public:
  explicit ListenPlan(const Options& options) {
    const std::string hosts = options.get("hosts", "127.0.0.1");
    for (size_t start = 0; start <= hosts.size();) {
      const size_t end = std::min(hosts.find(',', start), hosts.size());
      hosts_.push_back(hosts.substr(start, end - start));
      start = end + 1;
    }
    if (const size_t percent = hosts_[0].find('%'); percent != std::string::npos) {
      zone_ = hosts_[0].substr(percent);
    }
    const std::string first_text = options.get("first_port", "0");
    const auto first = parse_port(first_text);
    const auto last = parse_port(options.get("last_port", first_text.c_str()));
    if (!first || !last || *first > *last) throw std::runtime_error("the range of ports is not valid");
    first_port_ = *first;
    last_port_ = *last;
  }

  // Finds a port that is free on all the hosts, and gives the endpoints between commas. `bind(endpoint,
  // dual_stack)` opens one listening socket and `release()` closes all of them. Throws if there is none.
  template <class Bind, class Release>
  std::string listen(Bind bind, Release release) const {
    const unsigned ports = last_port_ - first_port_ + 1u;
    // Ranks start together: from a random place in the range they seldom try the same ports.
    const unsigned start = ports > 1 ? std::random_device()() % ports : 0;
    const unsigned attempts = last_port_ == 0 ? kAttemptsAtAnyPort : ports;
    for (unsigned attempt = 0; attempt < attempts; ++attempt) {
      const auto port = static_cast<uint16_t>(first_port_ + (start + attempt) % ports);
      if (const auto address = listen_on(port, bind)) return *address;
      release();
    }
    const std::string where = " on " + (hosts_[0] == "*" ? "this host" : hosts_[0]);
    const std::string first = std::to_string(first_port_);
    if (last_port_ == 0) throw std::runtime_error("no port is free" + where);
    throw std::runtime_error((ports == 1 ? "port " + first + " is"
                                         : "ports " + first + " to " + std::to_string(last_port_) + " are") +
                             " in use" + where +
                             ". Each rank on a host needs a port of its own: give `port` a wider range");
  }

  // Reads a peer's address. A link-local one means something only together with an interface of this host,
  // and is given the one that this link listens on.
  std::optional<Endpoint> peer(std::string_view address) const {
    auto endpoint = Endpoint::parse(address);
    if (endpoint && endpoint->host.starts_with("fe80:") && endpoint->host.find('%') == std::string::npos) {
      endpoint->host += zone_;
    }
    return endpoint;
  }

 private:
  // A port that the system chose for one address may be taken on the next.
  static constexpr unsigned kAttemptsAtAnyPort = 16;

  template <class Bind>
  std::optional<std::string> listen_on(uint16_t port, Bind& bind) const {
    std::string address, complaint;
    for (const std::string& host : hosts_) {
      const bool everywhere = host == "*";
      Endpoint endpoint{everywhere ? "::" : host, port};
      BindResult result = bind(endpoint, everywhere);
      if (everywhere && result.kind == BindResult::kAbsent) {
        endpoint.host = "0.0.0.0";
        result = bind(endpoint, false);
      }
      if (result.kind == BindResult::kTaken) return std::nullopt;
      if (result.kind == BindResult::kListening) {
        port = endpoint.port = result.port;
        if (!address.empty()) address += ',';
        address += endpoint.text();
        continue;
      }
      complaint = "cannot listen on " + endpoint.text() + ": " + result.cause;
      // An address of an interface may not be usable yet, while its others are.
      if (result.kind != BindResult::kAbsent) throw std::runtime_error(complaint);
    }
    if (address.empty()) throw std::runtime_error(complaint);
    return address;
  }

  std::vector<std::string> hosts_;
  std::string zone_;
  uint16_t first_port_ = 0;
  uint16_t last_port_ = 0;
};

}  // namespace allranks::kit

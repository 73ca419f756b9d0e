// Descriptors, socket addresses and the wording of errno, for POSIX systems.
#pragma once

#include <arpa/inet.h>
#include <net/if.h>
#include <netinet/in.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <cstring>
#include <optional>
#include <string>
#include <system_error>
#include <utility>

#include "allranks/kit/endpoint.h"

namespace allranks::kit {

// Owns a file descriptor, or -1.
class Descriptor {
 public:
  explicit Descriptor(int fd = -1) : fd_(fd) {}
  Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(fd_, other.fd_);
    return *this;
  }
  ~Descriptor() {
    if (fd_ >= 0) ::close(fd_);
  }

  int get() const { return fd_; }
  explicit operator bool() const { return fd_ >= 0; }

 private:
  int fd_;
};

inline bool is_exhaustion(int error) {
  return error == EMFILE || error == ENFILE || error == ENOBUFS || error == ENOMEM || error == ENOSPC;
}

// An errno as a clause. Where a limit was reached, it says which to raise.
inline std::string explain(int error) {
  if (rlimit limit{}; error == EMFILE && getrlimit(RLIMIT_NOFILE, &limit) == 0) {
    return "this process may have only " + std::to_string(limit.rlim_cur) +
           " open files, and needs one for each peer: raise `ulimit -n`";
  }
  if (error == ENFILE) return "the system is out of open files: raise its limit (fs.file-max on Linux)";
  std::string text = std::generic_category().message(error);
  text[0] = static_cast<char>(std::tolower(static_cast<unsigned char>(text[0])));
  return text;
}

inline void set_option(int fd, int level, int name, int value) {
  setsockopt(fd, level, name, &value, sizeof value);
}

// An IPv4 or IPv6 address and port.
class SocketAddress {
 public:
  static std::optional<SocketAddress> from(const Endpoint& endpoint) {
    SocketAddress address;
    if (!endpoint.is_ipv6()) {
      address.v4_.sin_family = AF_INET;
      address.v4_.sin_port = htons(endpoint.port);
      if (inet_pton(AF_INET, endpoint.host.c_str(), &address.v4_.sin_addr) != 1) return std::nullopt;
      return address;
    }
    const size_t percent = endpoint.host.find('%');
    address.v6_.sin6_family = AF_INET6;
    address.v6_.sin6_port = htons(endpoint.port);
    if (percent != std::string::npos) address.v6_.sin6_scope_id = if_nametoindex(&endpoint.host[percent + 1]);
    const std::string host = endpoint.host.substr(0, percent);
    if (inet_pton(AF_INET6, host.c_str(), &address.v6_.sin6_addr) != 1) return std::nullopt;
    return address;
  }
  static SocketAddress local(int fd) { return ask(getsockname, fd); }
  static SocketAddress remote(int fd) { return ask(getpeername, fd); }

  const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&v6_); }
  int family() const { return v6_.sin6_family; }
  socklen_t size() const { return family() == AF_INET6 ? sizeof v6_ : sizeof v4_; }
  uint16_t port() const { return ntohs(family() == AF_INET6 ? v6_.sin6_port : v4_.sin_port); }

  bool is_loopback() const {
    if (family() == AF_INET) return ntohl(v4_.sin_addr.s_addr) >> 24 == 127;
    const in6_addr* host = &v6_.sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(host) || (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == 127);
  }
  bool same_host(const SocketAddress& other) const {
    if (family() != other.family()) return false;
    if (family() == AF_INET) return v4_.sin_addr.s_addr == other.v4_.sin_addr.s_addr;
    return std::memcmp(&v6_.sin6_addr, &other.v6_.sin6_addr, sizeof(in6_addr)) == 0;
  }

 private:
  template <class Call>
  static SocketAddress ask(Call call, int fd) {
    SocketAddress address;
    socklen_t size = sizeof address.v6_;
    call(fd, reinterpret_cast<sockaddr*>(&address.v6_), &size);
    return address;
  }

  union {
    sockaddr_in6 v6_{};
    sockaddr_in v4_;
  };
};

// A dial to a free port of this host can be given that same port as its own, and TCP then joins the socket
// to itself. Such a socket is set to close without lingering, so that the port is free again at once.
inline bool reject_self_connection(int fd) {
  const SocketAddress local = SocketAddress::local(fd), remote = SocketAddress::remote(fd);
  if (local.port() != remote.port() || !local.same_host(remote)) return false;
  const linger none{1, 0};
  setsockopt(fd, SOL_SOCKET, SO_LINGER, &none, sizeof none);
  return true;
}

// Closing a socket with unread input resets it, which throws away what it has yet to send.
inline void discard_input(int fd) {
  char sink[16384];
  for (int round = 0; round < 256; ++round) {
    if (recv(fd, sink, sizeof sink, MSG_DONTWAIT) <= 0) break;
  }
}

}  // namespace allranks::kit

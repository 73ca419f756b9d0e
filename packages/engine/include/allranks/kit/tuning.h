// Socket options that make TCP on Linux fast for collectives. Each is a hint, so failures are ignored.
#pragma once

#include <netinet/tcp.h>

#include "allranks/kit/posix.h"

namespace allranks::kit {

// Inside a host nothing is congested, and an algorithm that paces, such as BBR, only delays segments with
// timers. Once it has run on a socket the pacing stays. So every socket starts with Reno, which any user may
// choose, and one that turns out to leave the host goes back to the system's choice before it carries data.
// Any thread, one at a time.
class Tuning {
 public:
  // For a socket that is about to listen or connect.
  void prepare(int fd) {
    if (system_choice_[0] == '\0') {
      socklen_t size = sizeof system_choice_ - 1;
      if (getsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, system_choice_, &size) != 0) return;
    }
    choose(fd, "reno");
  }

  // For a socket whose connection stands.
  void settle(int fd) const {
    const SocketAddress remote = SocketAddress::remote(fd);
    if (!remote.is_loopback() && !remote.same_host(SocketAddress::local(fd))) choose(fd, system_choice_);
    // Raising the low-water mark makes the kernel grow the receive buffer to fit it. Unlike SO_RCVBUF, this
    // is not capped by net.core.rmem_max and leaves the buffer free to grow further on a long path.
    set_option(fd, SOL_SOCKET, SO_RCVLOWAT, kBytesInFlight);
    set_option(fd, SOL_SOCKET, SO_RCVLOWAT, 1);
  }

 private:
  static constexpr int kBytesInFlight = 2 << 20;

  static void choose(int fd, const char* algorithm) {
    setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, algorithm, static_cast<socklen_t>(std::strlen(algorithm)));
  }

  char system_choice_[32] = {};
};

}  // namespace allranks::kit

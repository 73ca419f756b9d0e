// What the sockets of one link share: an epoll set, and a list of those with work that epoll cannot see.
#pragma once

#include <sys/epoll.h>

#include <stdexcept>
#include <vector>

#include "allranks/kit/tuning.h"

namespace allranks::kit {

class Socket;

// Touched only inside the engine's calls into the link.
struct Poller {
  explicit Poller(const allranks_host& host) : host(host), epoll(epoll_create1(EPOLL_CLOEXEC)) {
    if (!epoll) throw std::runtime_error("cannot make an epoll set: " + explain(errno));
  }

  // Level-triggered. A null `socket` stands for the listener.
  bool control(int operation, int fd, uint32_t events, Socket* socket) const {
    epoll_event event{events, {.ptr = socket}};
    return epoll_ctl(epoll.get(), operation, fd, &event) == 0;
  }

  const allranks_host& host;
  const Descriptor epoll;
  Tuning tuning;
  // Sockets that have failed or may hold input in memory.
  std::vector<Socket*> flagged;
};

}  // namespace allranks::kit

// The listening port of a link on Linux.
#pragma once

#include <poll.h>

#include <chrono>
#include <climits>

#include "allranks/kit/poller.h"

namespace allranks::kit {

// One port, on one or several addresses. Touched only inside the engine's calls into the link.
class Listener {
 public:
  // Throws if it cannot listen.
  Listener(Poller& poller, const ListenPlan& plan) : poller_(poller) {
    address_ = plan.listen([this](const Endpoint& where, bool dual_stack) { return bind(where, dual_stack); },
                           [this] { sockets_.clear(); });
    for (const Descriptor& fd : sockets_) {
      if (!poller_.control(EPOLL_CTL_ADD, fd.get(), EPOLLIN, nullptr)) {
        throw std::runtime_error("epoll cannot watch the listener: " + explain(errno));
      }
    }
  }

  const std::string& address() const { return address_; }

  // Calls `take(Descriptor)` for connections that wait, but not for so many that the others starve.
  template <class Take>
  void accept(Take take) {
    for (const Descriptor& fd : sockets_) {
      for (int round = 0; round < kAcceptsAtOnce && !resting_; ++round) {
        Descriptor accepted(accept4(fd.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
        if (accepted) {
          take(std::move(accepted));
        } else if (errno == EAGAIN) {
          break;
        } else if (errno != ECONNABORTED && errno != EINTR) {
          rest(fd, errno);
        }
      }
    }
  }

  // Listens again if a rest is over. Gives the microseconds that are left of it, or -1.
  int64_t resume() {
    if (!resting_) return -1;
    const auto left = std::chrono::ceil<std::chrono::microseconds>(rest_end_ - Clock::now()).count();
    if (left > 0) return left;
    resting_ = false;
    watch(EPOLLIN);
    return -1;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr int kAcceptsAtOnce = 32;
  static constexpr std::chrono::milliseconds kRest{50};

  BindResult bind(const Endpoint& endpoint, bool dual_stack) {
    const auto address = SocketAddress::from(endpoint);
    if (!address) return {BindResult::kFailed, 0, "it is not an IP address"};
    Descriptor fd(socket(address->family(), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (!fd) return not_bound(errno);
    set_option(fd.get(), SOL_SOCKET, SO_REUSEADDR, 1);
    if (endpoint.is_ipv6()) set_option(fd.get(), IPPROTO_IPV6, IPV6_V6ONLY, !dual_stack);
    poller_.tuning.prepare(fd.get());
    // The kernel cuts the backlog down to net.core.somaxconn.
    if (::bind(fd.get(), address->get(), address->size()) != 0 || ::listen(fd.get(), INT_MAX) != 0) {
      return not_bound(errno);
    }
    sockets_.push_back(std::move(fd));
    return {BindResult::kListening, SocketAddress::local(sockets_.back().get()).port(), ""};
  }

  static BindResult not_bound(int error) {
    if (error == EADDRINUSE) return {BindResult::kTaken, 0, ""};
    const bool absent = error == EADDRNOTAVAIL || error == EAFNOSUPPORT;
    return {absent ? BindResult::kAbsent : BindResult::kFailed, 0, explain(error)};
  }

  // The connection stays in the backlog, where epoll would report it without end.
  void rest(const Descriptor& fd, int error) {
    // With no descriptor to spare, `accept` fails even when nobody waits.
    if (pollfd entry{fd.get(), POLLIN, 0}; is_exhaustion(error) && poll(&entry, 1, 0) == 1) {
      poller_.host.exhausted(poller_.host.engine, explain(error).c_str());
    }
    resting_ = true;
    rest_end_ = Clock::now() + kRest;
    watch(0);
  }

  void watch(uint32_t events) const {
    for (const Descriptor& fd : sockets_) poller_.control(EPOLL_CTL_MOD, fd.get(), events, nullptr);
  }

  Poller& poller_;
  std::vector<Descriptor> sockets_;
  std::string address_;
  bool resting_ = false;
  Clock::time_point rest_end_;
};

}  // namespace allranks::kit

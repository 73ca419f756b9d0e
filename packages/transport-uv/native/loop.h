// A libuv loop of the link's own, and the TCP handles in it.
#pragma once

#include <cstdlib>
#include <memory>
#include <optional>
#include <stdexcept>
#include <utility>

#include "allranks/kit/endpoint.h"
#include "platform.h"

namespace allranks::uv {

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};

// The libuv inside Node may be newer than these headers, so it is asked for the size of its structures.
template <class Struct>
using Sized = std::unique_ptr<Struct, Free>;

template <class Struct>
Sized<Struct> allocate(size_t size) {
  auto* memory = static_cast<Struct*>(std::calloc(1, size));
  if (memory == nullptr) throw std::bad_alloc();
  return Sized<Struct>(memory);
}

// It has no thread: it turns only in the link's `progress`, on whichever thread the engine calls from.
class Loop {
 public:
  explicit Loop(const allranks_host& host) : host(host), loop_(allocate<uv_loop_t>(uv_loop_size())) {
    if (const int status = uv_loop_init(get()))
      throw std::runtime_error("cannot make a loop: " + explain(status));
  }
  // All handles must have been closed.
  ~Loop() {
    uv_run(get(), UV_RUN_DEFAULT);
    uv_loop_close(get());
  }

  uv_loop_t* get() const { return loop_.get(); }

  // libuv tells the system what to watch, and runs deferred callbacks, only in a turn. Until the next one
  // the engine must not sleep.
  void need_turn() {
    if (!std::exchange(needs_turn_, true)) host.wake(host.engine);
  }
  bool needs_turn() const { return needs_turn_; }

  void turn() {
    needs_turn_ = false;
    uv_run(get(), UV_RUN_NOWAIT);
  }

  // How many events the system has reported so far.
  uint64_t events() const {
    uv_metrics_t metrics;
    uv_metrics_info(get(), &metrics);
    return metrics.events;
  }

  const allranks_host& host;
  Tuning tuning;
  // How many callbacks the link has had so far.
  uint64_t callbacks = 0;

 private:
  Sized<uv_loop_t> loop_;
  bool needs_turn_ = true;
};

// Owns a TCP handle. Its `data` is the owner until it is closed; later callbacks find null there.
class Tcp {
 public:
  Tcp() = default;
  Tcp(Tcp&& other) noexcept : tcp_(std::exchange(other.tcp_, nullptr)) {}
  ~Tcp() { close(); }

  // With AF_UNSPEC there is no socket until one is accepted into the handle. Gives a libuv status.
  int open(Loop& loop, int family, void* owner) {
    auto tcp = allocate<uv_tcp_t>(uv_handle_size(UV_TCP));
    const int status = uv_tcp_init_ex(loop.get(), tcp.get(), static_cast<unsigned>(family));
    if (status != 0) return status;
    tcp_ = tcp.release();
    tcp_->data = owner;
    return 0;
  }

  // With `reset`, nothing lingers on the port.
  void close(bool reset = false) {
    if (tcp_ == nullptr) return;
    tcp_->data = nullptr;
    const uv_close_cb release = [](uv_handle_t* handle) { std::free(handle); };
    if (!reset || uv_tcp_close_reset(tcp_, release) != 0)
      uv_close(reinterpret_cast<uv_handle_t*>(tcp_), release);
    tcp_ = nullptr;
  }

  uv_tcp_t* get() const { return tcp_; }
  uv_stream_t* stream() const { return reinterpret_cast<uv_stream_t*>(tcp_); }

  uv_os_fd_t socket() const {
    uv_os_fd_t socket{};
    uv_fileno(reinterpret_cast<uv_handle_t*>(tcp_), &socket);
    return socket;
  }

  // `ask` is uv_tcp_getsockname or uv_tcp_getpeername.
  kit::Endpoint endpoint(decltype(uv_tcp_getsockname) ask) const {
    sockaddr_in6 address{};
    int size = sizeof address;
    char host[64] = "";
    ask(tcp_, reinterpret_cast<sockaddr*>(&address), &size);
    uv_ip_name(reinterpret_cast<sockaddr*>(&address), host, sizeof host);
    // Both families keep the port at this offset, most significant byte first.
    const auto* port = reinterpret_cast<const unsigned char*>(&address.sin6_port);
    return {host, static_cast<uint16_t>(port[0] << 8 | port[1])};
  }

 private:
  uv_tcp_t* tcp_ = nullptr;
};

// An endpoint as libuv takes it.
union SocketAddress {
  sockaddr_in6 v6;
  sockaddr_in v4;
  sockaddr any;

  static std::optional<SocketAddress> from(const kit::Endpoint& endpoint) {
    SocketAddress address{};
    const int status = endpoint.is_ipv6() ? uv_ip6_addr(endpoint.host.c_str(), endpoint.port, &address.v6)
                                          : uv_ip4_addr(endpoint.host.c_str(), endpoint.port, &address.v4);
    return status == 0 ? std::optional(address) : std::nullopt;
  }
};

}  // namespace allranks::uv

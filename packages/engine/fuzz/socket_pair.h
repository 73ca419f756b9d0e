// Puts one of the kit's sockets on a socket pair, whose other end is the fuzzer's.
#pragma once

#include "allranks/kit/socket.h"
#include "target.h"

namespace allranks::fuzz {

// One thread only.
class SocketPair {
 public:
  explicit SocketPair(kit::Socket& socket) {
    int ends[2];
    Expect(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0, "there is a socket pair");
    socket.adopt(kit::Descriptor(ends[0]));
    far_end_ = kit::Descriptor(ends[1]);
  }

  static kit::Poller& poller() {
    static constexpr allranks_host kHost{};
    static kit::Poller poller(kHost);
    return poller;
  }

  // The reader empties the socket after each write, so there is always room.
  void Write(const void* data, size_t size) const {
    Expect(write(far_end_.get(), data, size) == static_cast<ssize_t>(size), "the socket takes the bytes");
  }

 private:
  kit::Descriptor far_end_;
};

}  // namespace allranks::fuzz

// One TCP connection of a link on Linux.
#pragma once

#include <poll.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>

#include <climits>
#include <cstddef>

#include "allranks/kit/firewall.h"
#include "allranks/kit/poller.h"
#include "allranks/kit/spans.h"

namespace allranks::kit {

// `send` and `receive` keep the contract of link.h. A protocol on top of TCP derives from this class, gives
// the engine its own in their place and overrides the virtual functions. Touched only inside the engine's
// calls.
class Socket {
 public:
  explicit Socket(Poller& poller) : poller_(poller) {}
  Socket(const Socket&) = delete;
  Socket& operator=(const Socket&) = delete;

  virtual ~Socket() {
    if (flagged_) std::erase(poller_.flagged, this);
    if (!fd_) return;
    // A child between fork and exec shares the socket, so closing alone might leave it in the set.
    poller_.control(EPOLL_CTL_DEL, fd_.get(), 0, this);
    discard_input(fd_.get());
  }

  // The system calls are made directly, since libc's wrappers spend two atomic operations on cancellation.
  int64_t send(const allranks_span* spans, size_t count) {
    if (!stands()) [[unlikely]]
      return code_;
    const size_t total = total_size(spans, count);
    long sent;
    if (count == 1) {
      sent = send_bytes(spans->data, total);
    } else if (total <= kGatherLimit) {
      char joined[kGatherLimit];
      sent = send_bytes(joined, SpanCursor(spans, count).gather(joined, total));
    } else {
      const msghdr message = as_message(spans, count);
      sent = syscall(SYS_sendmsg, fd_.get(), &message, MSG_NOSIGNAL);
    }
    if (static_cast<size_t>(sent) == total) [[likely]]
      return sent;
    if (sent < 0 && !would_block()) return send_failed(errno);
    await_room();
    return std::max(sent, 0L);
  }

  int64_t receive(const allranks_span* spans, size_t count) {
    if (!stands()) [[unlikely]]
      return code_;
    long received;
    if (count == 1) {
      received = syscall(SYS_recvfrom, fd_.get(), spans->data, spans->size, 0, nullptr, nullptr);
    } else {
      msghdr message = as_message(spans, count);
      received = syscall(SYS_recvmsg, fd_.get(), &message, 0);
    }
    if (received > 0) return received;
    if (received < 0) return would_block() ? 0 : fail(ALLRANKS_CLOSED, explain(errno));
    if (total_size(spans, count) == 0) return 0;
    return fail(ALLRANKS_CLOSED, send_error_ ? explain(send_error_) : "the connection was closed");
  }

  const char* error() const { return error_.c_str(); }

 protected:
  // The socket is readable, or writable after a dial or a short send. Gives whether to tell the engine.
  virtual bool on_event(bool /*writable*/) { return true; }
  // Whether the engine has something to act on that the kernel no longer knows of. Asked only after `flag`.
  virtual bool has_news() const { return false; }

  // Has this socket reported in every `progress` for as long as it has news.
  void flag() {
    if (!std::exchange(flagged_, true)) poller_.flagged.push_back(this);
  }

  // Ends the connection for good, and gives `code`.
  int fail(int code, std::string cause) {
    state_ = kFailed;
    error_ = std::move(cause);
    flag();
    return code_ = code;
  }

  // The code of the failure, or 0.
  int failure() const { return code_; }
  // Looks whether a dial has ended, and gives whether the connection stands.
  bool stands() { return state_ == kOpen || finish_dial(); }
  // Asks for one `on_event` as soon as the socket is writable.
  void await_room() { watch(EPOLLIN | EPOLLOUT); }

 private:
  friend class SocketLink;
  enum State { kDialling, kOpen, kFailed };

  // Up to here a copy is cheaper than having the kernel read a message header and a vector.
  static constexpr size_t kGatherLimit = 2048;

  static bool would_block() { return errno == EAGAIN || errno == EINTR; }

  static msghdr as_message(const allranks_span* spans, size_t count) {
    static_assert(sizeof(allranks_span) == sizeof(iovec) &&
                  offsetof(allranks_span, size) == offsetof(iovec, iov_len));
    msghdr message{};
    message.msg_iov = reinterpret_cast<iovec*>(const_cast<allranks_span*>(spans));
    message.msg_iovlen = std::min<size_t>(count, IOV_MAX);
    return message;
  }

  long send_bytes(const void* data, size_t size) const {
    return syscall(SYS_sendto, fd_.get(), data, size, MSG_NOSIGNAL, nullptr, 0);
  }

  // What the peer said last tells why it has gone, so the failure waits until that has been read.
  int send_failed(int error) {
    if (send_error_ == 0) send_error_ = error;
    int unread = 0;
    if (has_news() || (ioctl(fd_.get(), FIONREAD, &unread) == 0 && unread > 0)) return 0;
    return fail(ALLRANKS_CLOSED, explain(send_error_));
  }

  void watch(uint32_t events) {
    if (events != events_ && poller_.control(EPOLL_CTL_MOD, fd_.get(), events, this)) events_ = events;
  }

  bool enrol(uint32_t events) {
    set_option(fd_.get(), IPPROTO_TCP, TCP_NODELAY, 1);
    events_ = events;
    if (poller_.control(EPOLL_CTL_ADD, fd_.get(), events, this)) return true;
    fail(ALLRANKS_EXHAUSTED, "epoll cannot watch another socket: raise fs.epoll.max_user_watches");
    return false;
  }

  void adopt(Descriptor fd) {
    fd_ = std::move(fd);
    if (state_ != kFailed && enrol(EPOLLIN)) open();
  }

  void open() {
    poller_.tuning.settle(fd_.get());
    state_ = kOpen;
  }

  void dial(const SocketAddress& address) {
    if (state_ == kFailed) return;
    fd_ = Descriptor(socket(address.family(), SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (!fd_) return dial_failed(errno);
    poller_.tuning.prepare(fd_.get());
    if (::connect(fd_.get(), address.get(), address.size()) == 0 || errno == EINPROGRESS) {
      enrol(EPOLLIN | EPOLLOUT);
    } else if (errno == EADDRNOTAVAIL && address.family() == AF_INET) {
      // With IPv6 the same error mostly means that this host has no address of that family.
      fail(ALLRANKS_EXHAUSTED, "no local port is free to connect from: widen net.ipv4.ip_local_port_range");
    } else {
      dial_failed(errno);
    }
  }

  void dial_failed(int error) {
    if (error == ECONNREFUSED && was_refused_by_firewall(fd_.get())) {
      fail(ALLRANKS_UNREACHABLE, "a firewall rejects the connection");
      return;
    }
    int code = is_exhaustion(error) ? ALLRANKS_EXHAUSTED : ALLRANKS_UNREACHABLE;
    if (error == ECONNREFUSED) code = ALLRANKS_REFUSED;
    if (error == ECONNRESET || error == EPIPE) code = ALLRANKS_CLOSED;
    fail(code, explain(error));
  }

  bool finish_dial() {
    pollfd entry{fd_.get(), POLLOUT, 0};
    if (state_ == kFailed || poll(&entry, 1, 0) != 1) return false;
    int error = 0;
    socklen_t size = sizeof error;
    getsockopt(fd_.get(), SOL_SOCKET, SO_ERROR, &error, &size);
    if (error == 0 && reject_self_connection(fd_.get())) error = ECONNREFUSED;
    if (error == 0) {
      open();
    } else {
      dial_failed(error);
    }
    return error == 0;
  }

  bool handle(uint32_t events) {
    if (!stands()) return false;
    if (events & EPOLLOUT) watch(EPOLLIN);
    return on_event(events & EPOLLOUT);
  }

  bool needs_report() const { return state_ == kFailed || has_news(); }

  Poller& poller_;
  Descriptor fd_;
  void* tag_ = nullptr;
  State state_ = kDialling;
  uint32_t events_ = 0;
  int code_ = 0;
  int send_error_ = 0;
  bool flagged_ = false;
  std::string error_;
};

}  // namespace allranks::kit

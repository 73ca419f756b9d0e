// All that differs between systems: the few things that libuv has no call for.
#pragma once

#include <uv.h>

#include <algorithm>
#include <string>

#include "allranks/link.h"

#ifndef _WIN32
#include <fcntl.h>
#include <sys/uio.h>

#include "allranks/kit/posix.h"
#endif
#ifdef __linux__
#include "allranks/kit/firewall.h"
#include "allranks/kit/tuning.h"
#endif

namespace allranks::uv {

// As many spans as one call passes on.
constexpr size_t kMostBuffers = 64;

#ifdef _WIN32

inline int64_t read_now(uv_os_fd_t socket, uv_buf_t* buffers, size_t count) {
  DWORD received = 0, flags = 0;
  // libuv lays uv_buf_t out as WSABUF, and has made the socket non-blocking.
  if (WSARecv(reinterpret_cast<SOCKET>(socket), reinterpret_cast<WSABUF*>(buffers), static_cast<DWORD>(count),
              &received, &flags, nullptr, nullptr) != 0) {
    return uv_translate_sys_error(WSAGetLastError());
  }
  return received;
}

inline std::string explain(int status) { return uv_strerror(status); }
inline int descriptor_shortage(const uv_loop_t*) { return 0; }

#else

// The counterpart of uv_try_write: gives a number of bytes, 0 at the end of the stream, or a libuv error.
inline int64_t read_now(uv_os_fd_t socket, uv_buf_t* buffers, size_t count) {
  msghdr message{};
  message.msg_iov = reinterpret_cast<iovec*>(buffers);  // libuv lays uv_buf_t out as iovec
  message.msg_iovlen = static_cast<int>(count);
  const ssize_t received =
      count == 1 ? recv(socket, buffers->base, buffers->len, 0) : recvmsg(socket, &message, 0);
  return received >= 0 ? received : errno == EINTR ? UV_EAGAIN : -errno;
}

// A libuv error as a clause. Where a limit was reached, it says which to raise.
inline std::string explain(int status) {
  return status == UV_EMFILE || status == UV_ENFILE ? kit::explain(-status) : uv_strerror(status);
}

// The error that opening one more descriptor would give, or 0.
inline int descriptor_shortage(const uv_loop_t* loop) {
  return kit::Descriptor(fcntl(uv_backend_fd(loop), F_DUPFD_CLOEXEC, 0)) ? 0 : -errno;
}

#endif

#ifdef __linux__
using kit::Tuning;
using kit::was_refused_by_firewall;
#else
inline bool was_refused_by_firewall(uv_os_fd_t) { return false; }

struct Tuning {
  void prepare(uv_os_fd_t) {}
  void settle(uv_os_fd_t) const {}
};
#endif

}  // namespace allranks::uv

// One TCP connection of the uv link.
#pragma once

#include <vector>

#include "allranks/kit/guard.h"
#include "loop.h"

namespace allranks::uv {

// Bytes go straight between the engine's memory and the socket, with no turn of the loop. libuv connects,
// and says when the socket is readable or has room. Touched only inside the engine's calls into the link.
class Stream {
 public:
  // A stream is in `failed` from its failure to its end.
  Stream(Loop& loop, std::vector<Stream*>& failed) : loop_(loop), failed_(failed) {}
  Stream(const Stream&) = delete;
  ~Stream();

  void dial(const std::optional<kit::Endpoint>& endpoint, void* tag);
  // Takes the connection that waits at `listener`.
  void accept(uv_stream_t* listener);
  // Makes the engine the owner of a stream that was accepted.
  void hand_over();

  int64_t send(const allranks_span* spans, size_t count);
  int64_t receive(const allranks_span* spans, size_t count);
  const char* error() const { return error_.c_str(); }

  // Only inside the link's `progress`.
  void report() const { loop_.host.ready(loop_.host.engine, tag_); }

 private:
  void open();
  void dial_ended(int status);
  int64_t await_room(const allranks_span* spans, size_t sent);
  int64_t send_failed(int status);
  int fail(int code, std::string cause);
  static Stream* owner_of(const uv_stream_t* handle);

  Loop& loop_;
  std::vector<Stream*>& failed_;
  Tcp tcp_;
  uv_os_fd_t socket_{};
  void* tag_ = nullptr;
  bool open_ = false;
  bool awaiting_room_ = false;
  int code_ = 0;
  int send_status_ = 0;
  std::string error_;
};

}  // namespace allranks::uv

#include "stream.h"

#include "allranks/kit/spans.h"

namespace allranks::uv {
namespace {

// libuv counts the bytes of a write in an int.
constexpr size_t kMostBytes = size_t{1} << 30;
// Up to here a copy is cheaper than having the system read a vector.
constexpr size_t kGatherLimit = 2048;

// Spans as libuv's buffers, as far as one call takes them.
struct Buffers {
  Buffers(const allranks_span* spans, size_t span_count) {
    for (kit::SpanCursor cursor(spans, span_count);
         !cursor.done() && count < kMostBuffers && size < kMostBytes;) {
      const size_t bytes = std::min(cursor.size(), kMostBytes - size);
      list[count++] = uv_buf_init(cursor.data(), static_cast<unsigned>(bytes));
      size += bytes;
      cursor.advance(bytes);
    }
  }

  uv_buf_t list[kMostBuffers];
  unsigned count = 0;
  size_t size = 0;
};

int dial_code(int status) {
  switch (status) {
    case UV_ECONNREFUSED:
      return ALLRANKS_REFUSED;
    case UV_ECONNRESET:
    case UV_EPIPE:
      return ALLRANKS_CLOSED;
    case UV_EMFILE:
    case UV_ENFILE:
    case UV_ENOBUFS:
    case UV_ENOMEM:
      return ALLRANKS_EXHAUSTED;
    default:
      return ALLRANKS_UNREACHABLE;
  }
}

}  // namespace

Stream::~Stream() {
  std::erase(failed_, this);
  // Closing a socket with unread input resets it, which throws away what it has yet to send.
  char sink[16384];
  uv_buf_t buffer = uv_buf_init(sink, sizeof sink);
  for (int round = 0; open_ && round < 256; ++round) open_ = read_now(socket_, &buffer, 1) > 0;
  loop_.need_turn();
}

Stream* Stream::owner_of(const uv_stream_t* handle) {
  auto* stream = static_cast<Stream*>(handle->data);
  if (stream != nullptr) ++stream->loop_.callbacks;
  return stream;
}

void Stream::dial(const std::optional<kit::Endpoint>& endpoint, void* tag) {
  tag_ = tag;
  loop_.need_turn();
  const auto address = endpoint ? SocketAddress::from(*endpoint) : std::nullopt;
  if (!address) {
    fail(ALLRANKS_UNREACHABLE, "it is not an IP address and port");
    return;
  }
  if (const int status = tcp_.open(loop_, address->any.sa_family, this)) return dial_ended(status);
  loop_.tuning.prepare(tcp_.socket());
  auto request = allocate<uv_connect_t>(uv_req_size(UV_CONNECT));
  const int status =
      uv_tcp_connect(request.get(), tcp_.get(), &address->any, [](uv_connect_t* done, int result) {
        const Sized<uv_connect_t> owned(done);
        if (Stream* stream = owner_of(done->handle)) {
          kit::guard([&] { stream->dial_ended(result); });
          stream->report();
        }
      });
  if (status != 0) return dial_ended(status);
  static_cast<void>(request.release());  // Its callback frees it.
}

void Stream::dial_ended(int status) {
  if (status == UV_ECONNREFUSED && was_refused_by_firewall(tcp_.socket())) {
    fail(ALLRANKS_UNREACHABLE, "a firewall rejects the connection");
    return;
  }
  // A dial to a free port of this host can be given that same port as its own, and so join itself.
  if (status == 0 && tcp_.endpoint(uv_tcp_getsockname).text() == tcp_.endpoint(uv_tcp_getpeername).text()) {
    tcp_.close(true);
    status = UV_ECONNREFUSED;
  }
  if (status == 0) return open();
  fail(dial_code(status), explain(status));
}

void Stream::accept(uv_stream_t* listener) {
  int status = tcp_.open(loop_, AF_UNSPEC, this);
  if (status == 0) status = uv_accept(listener, tcp_.stream());
  if (status == 0) {
    open();
  } else {
    fail(ALLRANKS_CLOSED, explain(status));
  }
}

void Stream::hand_over() {
  tag_ = loop_.host.accepted(loop_.host.engine, reinterpret_cast<allranks_connection*>(this));
}

void Stream::open() {
  socket_ = tcp_.socket();
  uv_tcp_nodelay(tcp_.get(), 1);
  loop_.tuning.settle(socket_);
  // Given no buffer, libuv reads nothing and calls back with UV_ENOBUFS, in each turn while input waits.
  const int status = uv_read_start(
      tcp_.stream(), [](uv_handle_t*, size_t, uv_buf_t* buffer) { *buffer = uv_buf_init(nullptr, 0); },
      [](uv_stream_t* handle, ssize_t result, const uv_buf_t*) {
        Stream* stream = owner_of(handle);
        if (stream == nullptr) return;
        if (result < 0 && result != UV_ENOBUFS)
          kit::guard([&] { stream->fail(ALLRANKS_CLOSED, explain(static_cast<int>(result))); });
        stream->report();
      });
  open_ = true;
  if (status != 0) fail(ALLRANKS_CLOSED, explain(status));
  loop_.need_turn();
}

int64_t Stream::send(const allranks_span* spans, size_t count) {
  if (!open_ || awaiting_room_ || send_status_ != 0) [[unlikely]]
    return code_;
  const size_t total = kit::total_size(spans, count);
  if (total == 0) return 0;
  char joined[kGatherLimit];
  allranks_span whole{joined, total};
  const bool gather = count > 1 && total <= kGatherLimit;
  if (gather) kit::SpanCursor(spans, count).gather(joined, total);
  const Buffers buffers(gather ? &whole : spans, gather ? 1 : count);

  const int sent = uv_try_write(tcp_.stream(), buffers.list, buffers.count);
  if (sent < 0 && sent != UV_EAGAIN && sent != UV_ENOBUFS) return send_failed(sent);
  const auto taken = static_cast<size_t>(std::max(sent, 0));
  return taken == total ? sent : await_room(spans, taken);
}

// libuv tells of room only by finishing a write, so it is given a copy of the one byte that comes next.
int64_t Stream::await_room(const allranks_span* spans, size_t sent) {
  size_t offset = sent;
  for (; offset >= spans->size; ++spans) offset -= spans->size;
  const size_t request_size = uv_req_size(UV_WRITE);
  auto request = allocate<uv_write_t>(request_size + 1);
  const uv_buf_t next = uv_buf_init(reinterpret_cast<char*>(request.get()) + request_size, 1);
  *next.base = static_cast<const char*>(spans->data)[offset];

  const int status = uv_write(request.get(), tcp_.stream(), &next, 1, [](uv_write_t* done, int result) {
    const Sized<uv_write_t> owned(done);
    if (Stream* stream = owner_of(done->handle)) {
      stream->awaiting_room_ = false;
      if (result != 0) kit::guard([&] { stream->send_failed(result); });
      stream->report();
    }
  });
  if (status != 0) return fail(ALLRANKS_CLOSED, explain(status));
  static_cast<void>(request.release());  // Its callback frees it.
  awaiting_room_ = true;
  loop_.need_turn();
  return static_cast<int64_t>(sent + 1);
}

// What the peer said last tells why it has gone, so `receive` reports the end once that has been read.
int64_t Stream::send_failed(int status) {
  if (status != UV_EPIPE && status != UV_ECONNRESET) return fail(ALLRANKS_CLOSED, explain(status));
  send_status_ = status;
  return 0;
}

int64_t Stream::receive(const allranks_span* spans, size_t count) {
  if (!open_) [[unlikely]]
    return code_;
  Buffers buffers(spans, count);
  if (buffers.size == 0) return 0;
  const int64_t received = read_now(socket_, buffers.list, buffers.count);
  if (received > 0) return received;
  if (received == UV_EAGAIN) return 0;
  const int status = received < 0 ? static_cast<int>(received) : send_status_;
  return fail(ALLRANKS_CLOSED, status != 0 ? explain(status) : "the connection was closed");
}

int Stream::fail(int code, std::string cause) {
  if (code_ != 0) return code_;
  open_ = false;
  error_ = std::move(cause);
  failed_.push_back(this);
  return code_ = code;
}

}  // namespace allranks::uv

#include "link.h"

#include <climits>

namespace allranks::uv {

Link::Link(const allranks_host& host, const kit::Options& options)
    : plan_(options), loop_(host), waiting_(loop_.get()) {
  address_ =
      plan_.listen([this](const kit::Endpoint& where, bool dual_stack) { return bind(where, dual_stack); },
                   [this] { listeners_.clear(); });
}

kit::BindResult Link::bind(const kit::Endpoint& endpoint, bool dual_stack) {
  using kit::BindResult;
  const auto address = SocketAddress::from(endpoint);
  if (!address) return {BindResult::kFailed, 0, "it is not an IP address"};
  Tcp tcp;
  int status = tcp.open(loop_, address->any.sa_family, this);
  if (status == 0) {
    loop_.tuning.prepare(tcp.socket());
    status = uv_tcp_bind(tcp.get(), &address->any, endpoint.is_ipv6() && !dual_stack ? UV_TCP_IPV6ONLY : 0);
  }
  if (status == 0) {
    // The system cuts the backlog down to its own limit.
    status = uv_listen(tcp.stream(), INT_MAX, [](uv_stream_t* listener, int result) {
      kit::guard([&] { static_cast<Link*>(listener->data)->on_connection(listener, result); });
    });
  }
  if (status == UV_EADDRINUSE) return {BindResult::kTaken, 0, ""};
  if (status != 0) {
    const bool absent = status == UV_EADDRNOTAVAIL || status == UV_EAFNOSUPPORT;
    return {absent ? BindResult::kAbsent : BindResult::kFailed, 0, explain(status)};
  }
  return {BindResult::kListening, listeners_.emplace_back(std::move(tcp)).endpoint(uv_tcp_getsockname).port,
          ""};
}

void Link::describe(allranks_link_info& info) const {
  info.address = address_.c_str();
  info.domain = "ip";
  info.descriptor = waiting_.descriptor();
}

Stream* Link::connect(const char* address, void* tag) {
  auto stream = std::make_unique<Stream>(loop_, failed_);
  stream->dial(plan_.peer(address), tag);
  return stream.release();
}

void Link::on_connection(uv_stream_t* listener, int status) {
  ++loop_.callbacks;
  if (status == 0) {
    auto stream = std::make_unique<Stream>(loop_, failed_);
    stream->accept(listener);
    stream.release()->hand_over();
  } else if (status == UV_EMFILE || status == UV_ENFILE || status == UV_ENOBUFS) {
    loop_.host.exhausted(loop_.host.engine, explain(status).c_str());
  }
}

void Link::progress() {
  const uint64_t events = loop_.events(), callbacks = loop_.callbacks;
  loop_.turn();
  // Out of descriptors, libuv turns connections away and tells nobody. The trace is an event with no
  // callback.
  if (loop_.events() - events > loop_.callbacks - callbacks) {
    if (const int status = descriptor_shortage(loop_.get())) {
      loop_.host.exhausted(loop_.host.engine, explain(status).c_str());
    }
  }
  for (const Stream* stream : failed_) stream->report();
}

int64_t Link::arm() { return !loop_.needs_turn() && failed_.empty() && waiting_.arm() ? -1 : 0; }

}  // namespace allranks::uv

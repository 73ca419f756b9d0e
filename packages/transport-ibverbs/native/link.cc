#include "link.h"

#include <fcntl.h>

namespace allranks::verbs {

Link::Link(const allranks_host& host, const kit::Options& options)
    : host_(host),
      adapter_(options),
      windows_(adapter_),
      direct_threshold_(number_option(options, "direct_threshold", 64 << 10)),
      token_(random_bits()),
      socket_host_(make_socket_host()),
      sockets_(socket_host_, options),
      epoll_(epoll_create1(EPOLL_CLOEXEC)) {
  allranks_link_info listener{};
  sockets_.describe(listener);
  address_ = std::string(listener.address) + "/" + std::to_string(token_);
  const int channel = adapter_.channel->fd;
  // Otherwise `take_events` would never return.
  if (fcntl(channel, F_SETFL, fcntl(channel, F_GETFL) | O_NONBLOCK) != 0) {
    const int error = errno;
    throw cannot_make("its completion channel non-blocking", error);
  }
  watch(channel);
  watch(static_cast<int>(listener.descriptor));
  // A limit that allows no connection at all is better found now than by a peer.
  const auto completions = adapter_.make_completion_queue(2 * adapter_.depth(Stream::kMostBuffers), nullptr);
  const Stream trial(adapter_, completions.get());
}

Link::~Link() {
  for (const auto& connection : lingering_) {
    while (!connection->is_finished()) {
      usleep(100);
      connection->notice_socket();
      connection->progress();
    }
  }
}

void Link::describe(allranks_link_info& info) const {
  info.address = address_.c_str();
  info.domain = adapter_.port.is_ethernet() ? "ibverbs/roce" : "ibverbs/infiniband";
  info.descriptor = epoll_.get();
  info.direct_threshold = direct_threshold_;
  info.flags = ALLRANKS_ONE_SIDED;
}

Connection* Link::connect(std::string_view address, void* tag) {
  const size_t slash = address.find('/');
  uint64_t token = 0;
  if (slash != std::string_view::npos) std::from_chars(address.data() + slash + 1, address.end(), token);
  auto* connection = new Connection(*this, true, token);
  connection->set_tag(tag);
  connection->attach(sockets_.connect(std::string(address.substr(0, slash)).c_str(), connection));
  return connection;
}

void Link::disconnect(Connection* connection) {
  connection->release();
  lingering_.emplace_back(connection);
  bury_finished();
}

void Link::progress() {
  sockets_.progress();
  take_events();
  // Only the connection whose turn it is can be activated meanwhile, and it already is.
  for (Connection* connection : active_) connection->progress();
  bury_finished();
}

int64_t Link::arm() {
  std::erase_if(active_, [](Connection* connection) {
    connection->active = !connection->rest();
    return !connection->active;
  });
  if (!active_.empty()) return 0;
  const int64_t limit = sockets_.arm();
  if (lingering_.empty()) return limit;
  const auto left = lingering_.front()->linger_end() - Connection::Clock::now();
  const int64_t linger = std::max<int64_t>(std::chrono::ceil<std::chrono::microseconds>(left).count(), 0);
  return limit < 0 ? linger : std::min(limit, linger);
}

void Link::activate(Connection& connection) {
  if (!std::exchange(connection.active, true)) active_.push_back(&connection);
}

void Link::activate_and_wake(Connection& connection) {
  activate(connection);
  host_.wake(host_.engine);
}

allranks_host Link::make_socket_host() {
  return {
      .engine = this,
      .accepted = [](void* link, allranks_connection* control) -> void* {
        return static_cast<Link*>(link)->accept(reinterpret_cast<kit::Socket*>(control));
      },
      .ready =
          [](void* link, void* tag) {
            auto* connection = static_cast<Connection*>(tag);
            connection->notice_socket();
            static_cast<Link*>(link)->activate(*connection);
          },
      .exhausted =
          [](void* link, const char* text) {
            const allranks_host& host = static_cast<Link*>(link)->host_;
            host.exhausted(host.engine, text);
          },
      .wake =
          [](void* link) {
            const allranks_host& host = static_cast<Link*>(link)->host_;
            host.wake(host.engine);
          },
  };
}

Connection* Link::accept(kit::Socket* control) {
  auto* connection = new Connection(*this, false, token_);
  connection->attach(control);
  connection->set_tag(host_.accepted(host_.engine, reinterpret_cast<allranks_connection*>(connection)));
  return connection;
}

void Link::watch(int fd) const {
  epoll_event event{EPOLLIN, {}};
  if (epoll_ && epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, fd, &event) == 0) return;
  throw Failure(ALLRANKS_EXHAUSTED, "epoll cannot watch the RDMA device: " + kit::explain(errno));
}

void Link::take_events() {
  ibv_cq* queue = nullptr;
  for (void* owner = nullptr; ibv().get_cq_event(adapter_.channel.get(), &queue, &owner) == 0;) {
    // A queue cannot be destroyed while one of its events is not acknowledged.
    ibv().ack_cq_events(queue, 1);
    activate(*static_cast<Connection*>(owner));
  }
}

void Link::bury_finished() {
  std::erase_if(lingering_, [this](const std::unique_ptr<Connection>& connection) {
    if (!connection->is_finished()) return false;
    std::erase(active_, connection.get());
    return true;
  });
}

}  // namespace allranks::verbs

// A whole link over TCP sockets on Linux, short of what runs inside each connection.
#pragma once

#include <memory>

#include "allranks/kit/listener.h"
#include "allranks/kit/socket.h"
#include "allranks/kit/table.h"

namespace allranks::kit {

// Listens, dials and polls. Its table is `link_table<YourLink, YourSocket, Socket>`.
// Touched only inside the engine's calls into the link.
class SocketLink {
 public:
  // Takes the options of ListenPlan, and throws if it cannot listen.
  SocketLink(const allranks_host& host, const Options& options)
      : plan_(options), poller_(host), listener_(poller_, plan_) {}
  virtual ~SocketLink() = default;

  void describe(allranks_link_info& info) const {
    info.address = listener_.address().c_str();
    info.domain = "ip";
    info.descriptor = poller_.epoll.get();
  }

  Socket* connect(const char* address, void* tag) {
    std::unique_ptr<Socket> socket = make_socket(poller_, true);
    socket->tag_ = tag;
    const auto endpoint = plan_.peer(address);
    if (const auto target = endpoint ? SocketAddress::from(*endpoint) : std::nullopt) {
      socket->dial(*target);
    } else {
      socket->fail(ALLRANKS_UNREACHABLE, "it is not an IP address and port");
    }
    if (socket->failure()) poller_.host.wake(poller_.host.engine);
    return socket.release();
  }

  void progress() {
    listener_.resume();
    epoll_event events[kEventsAtOnce];
    const int count = epoll_wait(poller_.epoll.get(), events, kEventsAtOnce, 0);
    for (int i = 0; i < count; ++i) {
      auto* socket = static_cast<Socket*>(events[i].data.ptr);
      if (socket == nullptr) {
        listener_.accept([this](Descriptor fd) { admit(std::move(fd)); });
      } else if (socket->handle(events[i].events)) {
        report(*socket);
      }
    }
    prune_flagged();
    for (const Socket* socket : poller_.flagged) report(*socket);
  }

  int64_t arm() {
    prune_flagged();
    return poller_.flagged.empty() ? listener_.resume() : 0;
  }

 protected:
  // Makes the object for a connection that this end dials or has accepted.
  virtual std::unique_ptr<Socket> make_socket(Poller& poller, bool dialling) = 0;

 private:
  static constexpr int kEventsAtOnce = 256;

  void admit(Descriptor fd) {
    std::unique_ptr<Socket> made = make_socket(poller_, false);
    made->adopt(std::move(fd));
    Socket* socket = made.release();
    socket->tag_ = poller_.host.accepted(poller_.host.engine, reinterpret_cast<allranks_connection*>(socket));
  }

  void report(const Socket& socket) const { poller_.host.ready(poller_.host.engine, socket.tag_); }

  void prune_flagged() {
    std::erase_if(poller_.flagged, [](Socket* socket) {
      socket->flagged_ = socket->needs_report();
      return !socket->flagged_;
    });
  }

  const ListenPlan plan_;
  Poller poller_;
  Listener listener_;
};

}  // namespace allranks::kit

// The ibverbs link: its listener, its connections and the one descriptor on which the engine sleeps.
#pragma once

#include "allranks/kit/socket_link.h"
#include "connection.h"

namespace allranks::verbs {

// A connection is either active, and polled in each `progress`, or waits for an event on the completion
// channel. So the cost of `progress` does not grow with the number of quiet peers. Touched only inside the
// engine's calls.
class Link {
 public:
  // Takes the options of Adapter and ListenPlan, and `direct_threshold`. Throws what the user should read.
  Link(const allranks_host& host, const kit::Options& options);
  // Waits, for as long as its connections linger, until what was sent has got out.
  ~Link();

  // As in link.h. The address is the listener's, then a slash and the token that a caller must show.
  void describe(allranks_link_info& info) const;
  Connection* connect(std::string_view address, void* tag);
  void disconnect(Connection* connection);
  void progress();
  int64_t arm();

  const allranks_host& host() const { return host_; }
  Adapter& adapter() { return adapter_; }
  Windows& windows() { return windows_; }

  // Has the connection polled until the engine next sleeps.
  void activate(Connection& connection);
  // Likewise, for work that the descriptor does not show.
  void activate_and_wake(Connection& connection);

 private:
  class Sockets final : public kit::SocketLink {
   public:
    Sockets(const allranks_host& host, const kit::Options& options) : SocketLink(host, options) {}

   private:
    std::unique_ptr<kit::Socket> make_socket(kit::Poller& poller, bool) override {
      return std::make_unique<Control>(poller);
    }
  };

  allranks_host make_socket_host();
  Connection* accept(kit::Socket* control);
  void watch(int fd) const;
  void take_events();
  void bury_finished();

  const allranks_host& host_;
  Adapter adapter_;
  Windows windows_;
  const uint64_t direct_threshold_;
  const uint64_t token_;
  // To the sockets this link is the engine, and their tags are its connections.
  const allranks_host socket_host_;
  Sockets sockets_;
  const kit::Descriptor epoll_;
  std::string address_;
  std::vector<Connection*> active_;
  std::vector<std::unique_ptr<Connection>> lingering_;
};

extern const allranks_link_table kTable;

}  // namespace allranks::verbs

// One connection: its socket, its stream and the transfers in both directions.
#pragma once

#include <chrono>

#include "control.h"
#include "stream.h"
#include "transfers.h"

namespace allranks::verbs {

class Link;

// Nothing is made on the device before the socket stands and, at the listener, the token was shown. Each
// connection has a completion queue of its own, which therefore cannot overflow and goes with it. No call
// throws. Touched only inside the engine's calls into the link.
class Connection {
 public:
  using Clock = std::chrono::steady_clock;

  // `token` is the one to show if this end dials, and otherwise the one to expect.
  Connection(Link& link, bool dialling, uint64_t token);

  void attach(kit::Socket* control) { control_.reset(static_cast<Control*>(control)); }
  void set_tag(void* tag) { tag_ = tag; }
  Link& link() const { return link_; }

  // As in link.h.
  int64_t send(const allranks_span* spans, size_t count);
  int64_t peek(const void** data);
  void consume(size_t size);
  void transfer(ibv_wr_opcode opcode, const allranks_memory& local, const allranks_key& key, uint64_t offset,
                uint64_t token);
  const char* error() const;

  // The socket has something to read, has connected or has failed.
  void notice_socket() { socket_ready_ = true; }
  // Does what work there is and tells the engine.
  void progress();
  // Asks for an event at the next completion, and gives whether there is nothing to do until then.
  bool rest();

  // The engine has let go. What it sent may still be on its way, until `is_finished`.
  void release();
  bool is_released() const { return state_ == kReleased; }
  bool is_finished() const;
  Clock::time_point linger_end() const { return linger_end_; }

  // For the link: whether this is in its list of connections to poll.
  bool active = false;

 private:
  enum State { kDialling, kAwaitingWelcome, kAwaitingHello, kAwaitingReady, kOpen, kReleased };

  template <class Work>
  void guarded(Work work);
  void fail(const Failure& failure);
  void make_queues();
  void serve_socket();
  void handle(const Record& record);
  void admit(const Record& hello);
  void serve_rdma(const QueueAddress& peer);
  void request_rdma();
  void poll();
  bool has_news() const;
  bool has_outcomes();

  Link& link_;
  const uint64_t token_;
  void* tag_ = nullptr;
  State state_;
  // The socket closes last: when the peer sees that, the device has stopped.
  std::unique_ptr<Control> control_;
  Owned<ibv_cq> completions_;
  std::optional<Stream> stream_;
  std::optional<Transfers> transfers_;
  std::optional<QueuePair> responder_;  // serves the peer's transfers
  bool socket_ready_ = false;
  bool wants_room_ = false;
  int code_ = 0;
  std::string error_;
  Clock::time_point linger_end_;
};

}  // namespace allranks::verbs

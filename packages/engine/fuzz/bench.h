// An engine without a thread, as rank 0 of three, whose peers are bare connections that the fuzzer writes to.
#pragma once

#include <map>

#include "channels/call.h"
#include "progress/engine.h"
#include "target.h"

namespace allranks::fuzz {

// One thread only.
class Bench final : public Link::Acceptor, public Connection::Handler {
 public:
  static constexpr int kSize = 3;
  static constexpr Digest kKey{42};
  static constexpr Id kGeneration{7};
  // Rank 0 wins a crossing against rank 1, and loses one against rank 2.
  static constexpr Id kIds[kSize] = {{5}, {9}, {1}};

  // Bits of `variety`: 1, the link peeks; 2, it fetches; the rest seed its cuts.
  explicit Bench(uint8_t variety);
  // Severs the context, and expects every work to have settled.
  ~Bench();

  Engine& engine() { return engine_; }
  const std::shared_ptr<Context>& context() const { return context_; }
  Link& link() { return listener_->link(); }
  Link& far_link() { return far_link_; }
  // The far ends of all connections, in the order in which they were made.
  size_t connection_count() const { return far_ends_.size(); }

  void SetRoute(int peer, size_t stripes);
  // Gives the pair a connection with no handshake.
  void Open(int peer);
  void DialListener();
  void Write(size_t connection, ByteView bytes);
  // Puts what was written on the links, and does not let the engine read it. Says whether anything moved.
  bool Transmit();
  Connection& far_end(size_t connection) { return *far_ends_[connection].connection; }
  void HangUp(size_t connection) { far_ends_[connection].connection.reset(); }
  // The first bytes that the engine has sent on a connection.
  ByteView Heard(size_t connection) const { return far_ends_[connection].heard; }

  // Memory for the next work. It is freed the moment that the work has settled.
  allranks_memory NewArray(size_t size);
  void Start(std::unique_ptr<Work> work);
  // Runs inline as far as it can, and starts the rest.
  void Run(const std::shared_ptr<Channel>& channel, const std::shared_ptr<const Plan>& plan,
           const Call& call);
  void Cancel(size_t choice);
  void Elapse(Time time) { skew_ += time; }
  // Turns the engine until nothing moves, or `most_turns` times.
  void Pump(int most_turns = 1 << 20);

 private:
  struct FarEnd {
    std::unique_ptr<Connection> connection;
    Bytes unsent;
    Bytes heard;
  };

  void OnAccepted(std::unique_ptr<Connection> connection) override;
  void OnExhausted(const std::string&) override {}
  void OnReady() override {}
  static bool Serve(FarEnd& end);
  void Reap();

  Sleeper& sleeper_;
  Link far_link_;
  std::vector<FarEnd> far_ends_;
  std::vector<Bytes> next_arrays_;
  std::map<Ticket, std::vector<Bytes>> arrays_;
  Engine engine_;
  Listener* listener_;
  std::shared_ptr<Context> context_;
  Time skew_ = 0;
};

}  // namespace allranks::fuzz

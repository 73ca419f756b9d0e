// The accepting side of one link: it takes each new connection through the handshake and gives it to the
// pair that it is for. Whatever a stranger does costs one bounded entry here. Only under the engine's lock.
#pragma once

#include <list>
#include <optional>
#include <string>

#include "connect/exchange.h"

namespace allranks {

class Engine;

class Listener final : Link::Acceptor {
 public:
  Listener(Engine& engine, const allranks_link_table* table, std::span<const allranks_option> options);

  Link& link() { return link_; }
  // Why the last connection that came close to being a peer's was turned away, if one was.
  const std::string& last_rejection() const { return last_rejection_; }

  // Looks again at the parked connections, since a pair has been asked for or closed.
  void Revisit();
  void Tick(Time now);

 private:
  struct Arrival final : Connection::Handler {
    enum class Stage { kGreeting, kHello, kParked };
    Arrival(Listener& listener, std::unique_ptr<Connection> connection);
    void OnReady() override { listener.Advance(*this); }

    Listener& listener;
    Exchange exchange;
    Time since = Now();
    Stage stage = Stage::kGreeting;
    Id their_nonce{};
    Id our_nonce{};
    Hello hello{};
    Digest key{};
  };

  void OnAccepted(std::unique_ptr<Connection> connection) override;
  void OnExhausted(const std::string& text) override;

  void Advance(Arrival& arrival);
  // These say whether the arrival is still needed.
  bool Converse(Arrival& arrival);
  bool Greet(Arrival& arrival, const Greeting& greeting);
  bool Judge(Arrival& arrival);
  static Verdict Sign(const Arrival& arrival, Ruling ruling);
  static bool TurnAway(Arrival& arrival, const Verdict& verdict);
  bool EvictOldest(Arrival::Stage stage);

  Engine& engine_;
  Link link_;
  std::list<Arrival> arrivals_;
  std::string last_rejection_;
};

}  // namespace allranks

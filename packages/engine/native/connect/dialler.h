// The dialling side of one connection: it tries the peer's addresses in turn until one passes the handshake,
// or until it is clear that none will. Only under the engine's lock.
//
// Another host may let no connection in and still dial out. A refusal from there looks like a death, so it
// counts as one only with further evidence. Without that, the dialler waits for the peer's own dial.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "connect/exchange.h"
#include "wire/failure.h"

namespace allranks {

class Listener;
class Pair;

// How to make one connection to a peer.
struct Path {
  Listener* listener;  // of the link to use
  std::vector<std::string> candidates;
};

// How to reach a peer.
struct Route {
  std::vector<Path> paths;  // one for each stripe; none until the route is known
  Id context{};
  Digest key{};
  bool same_machine = false;
  bool same_host = true;  // no firewall or translation of addresses lies between the two
};

class Dialler final : Connection::Handler {
 public:
  // kScout: the pair is open, and this only finds out whether the peer takes connections.
  enum class Role { kFirst, kSecond, kScout };
  // Only kFirst dials at the next Tick. The others leave the peer some time.
  Dialler(Pair& pair, size_t stripe, Role role);

  bool awaits_verdict() const { return attempt_ && greeted_; }
  bool is_refused() const { return refused_.has_value(); }
  void Hurry();
  // Why the peer's listener has not been reached so far. Empty if it has, or was not dialled.
  std::string Obstacle() const;
  // While it awaits a verdict, since the peer may have opened its end already. The pair is closing, and ends
  // when the peer hangs up, as it does on any verdict.
  void SayGoodbye(ByteView last_words);
  // These and OnReady may end in Pair::Open, OnDialFailed or OnScouted, which may destroy the dialler.
  void Tick(Time now, Time elapsed);

 private:
  void OnReady() override;
  void Dial();
  void OnGreeting(const Greeting& greeting);
  void OnVerdict(const Verdict& verdict);
  void OnBroken();
  void AwaitHangUp();
  // Ends this attempt. Without `hope`, its address is not tried again.
  void TryNext(const std::string& why, bool hope);
  void OnRefused();
  void StopWaitingForPeer();
  void RetryLater();
  void GiveUp(FailureKind kind, const std::string& why);
  std::string Outcomes() const;

  struct Candidate {
    std::string outcome;
    bool hopeless = false;
    bool has_greeted = false;
    int hang_ups = 0;
  };

  Pair& pair_;
  const Route& route_;
  const size_t stripe_;
  const Role role_;
  const Path& path_;
  std::vector<Candidate> candidates_;
  size_t current_ = 0;
  int round_ = 0;
  bool has_dialled_ = false;
  // With an attempt: when to move on if it has had no greeting. Without: when to make the next.
  Time alarm_;
  Time unanswered_ = 0;
  bool was_let_in_ = false;      // a listener that had greeted has refused since
  std::optional<Time> refused_;  // for how long it has had no address left
  Time next_request_ = kNever;   // to the peer, that it dial
  std::optional<Exchange> attempt_;
  bool greeted_ = false;
  Id our_nonce_{};
  Id their_nonce_{};
};

}  // namespace allranks

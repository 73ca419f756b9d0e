// The dialling side of one connection: it tries the peer's addresses in turn until one passes the handshake,
// or until it is clear that none will. Only under the engine's lock.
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
};

class Dialler final : Connection::Handler {
 public:
  // Does nothing before the first Tick at or after `start`.
  Dialler(Pair& pair, const Route& route, size_t stripe, Time start);

  bool has_dialled() const { return has_dialled_; }
  bool awaits_verdict() const { return attempt_ && greeted_; }
  void Hurry();
  // While it awaits a verdict, since the peer may have opened its end already. The pair is closing, and ends
  // when the peer hangs up, as it does on any verdict.
  void SayGoodbye();
  // These and OnReady may end in Pair::Open or Pair::OnDialFailed, which may destroy the dialler.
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
  void RetryLater();
  void GiveUp(FailureKind kind, const std::string& why);
  std::string Outcomes() const;

  struct Candidate {
    std::string outcome;
    bool hopeless = false;
    int hang_ups = 0;
  };

  Pair& pair_;
  const Route& route_;
  const size_t stripe_;
  const Path& path_;
  std::vector<Candidate> candidates_;
  size_t current_ = 0;
  int round_ = 0;
  bool has_dialled_ = false;
  // With an attempt: when to move on if it has had no greeting. Without: when to make the next.
  Time alarm_;
  Time unanswered_ = 0;
  std::optional<Exchange> attempt_;
  bool greeted_ = false;
  Id our_nonce_{};
  Id their_nonce_{};
};

}  // namespace allranks

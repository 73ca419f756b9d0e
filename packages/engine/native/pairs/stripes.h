// The connections of a pair that has several interfaces. The pair opens on the first, like any other. The end
// that dialled that one then dials the rest, each with a handshake of its own, and the stream takes them in
// as they come. Between hosts the other end dials those that are late, since a firewall may guard only some
// interfaces. Only under the engine's lock.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "connect/dialler.h"
#include "links/striped_stream.h"

namespace allranks {

class Stripes {
 public:
  Stripes(Pair& pair, const Route& route, StripedStream& stream, bool dials);

  bool complete() const { return attached_ == route_.paths.size(); }
  bool Lacks(size_t stripe) const { return !stream_.IsAttached(stripe); }
  // Whether the peer has yet to connect a stripe at this listener.
  bool Expects(const Listener& listener) const;
  const Dialler* dialler(size_t stripe) const { return diallers_[stripe].get(); }
  // See Dialler::Obstacle.
  std::string Obstacle() const;
  // Where the next input is due. If only one interface is silent, it is this one.
  std::string AwaitedInterface() const { return stream_.NameOf(stream_.awaited_stripe()); }

  // These two destroy the stripe's dialler.
  void Attach(size_t stripe, std::unique_ptr<Connection> connection, const std::optional<Verdict>& verdict);
  void OnDialFailed(size_t stripe, FailureKind kind, const std::string& why);
  // For a pair that is closing. A dial that the peer may have welcomed goes on, since records may follow.
  void StopDialling();
  void Tick(Time now, Time elapsed);

 private:
  Pair& pair_;
  const Route& route_;
  StripedStream& stream_;
  const bool dials_;
  std::vector<std::unique_ptr<Dialler>> diallers_;  // by stripe
  size_t attached_ = 0;
  std::optional<Failure> failure_;  // of a dial
  Time since_failure_ = 0;
  Time since_visit_ = 0;
};

}  // namespace allranks

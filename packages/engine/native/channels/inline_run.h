// A small collective, done step by step inside the call that starts it. It sends the same frames as a
// Collective, but needs no work, queue or message: on one host those cost more than the exchange does.
//
// It handles only what is usual. At anything else it stops, and a Collective goes on from the next step, so
// failures, timeouts and waiting have one home. Only under the engine's lock, from the top level.
#pragma once

#include <array>

#include "channels/collective.h"

namespace allranks {

class Channel;
class Pair;

class InlineRun {
 public:
  enum class State { kFinished, kWaiting, kStopped };

  InlineRun(Channel& channel, const Call& call) : channel_(channel), call_(call) {}

  // Says whether the call is small and the channel has nothing else to do. If so, Advance may follow. A loan
  // takes the peer more turns than a copy, so `lends` is for ranks that have a core each.
  bool Begin(bool lends);
  // Does steps until one has looked `polls` times in vain for its message, or for the answer to a loan. With
  // kFinished the channel has counted the collective.
  State Advance(int polls);
  // After kWaiting: whether a look for the message needs no system call.
  bool awaits_memory() const;
  // Whether it has peers on this thread's core, and their messages have all come.
  bool HasHeardFromThisCore() const;
  // For the Collective that goes on, which must start before any pair is read.
  InlineProgress TakeProgress();

 private:
  State Do(const Plan::Step& step, int polls);
  State Send(Pair& pair, const Plan::Step& step, const Header& header);
  State Receive(Pair& pair, const Plan::Step& step, const Header& header, int polls);
  State TakeEarly(Message& message, const Header& header, const Destination& destination);
  // Looks for the answers to the loans whose steps are `chosen`, and drops those that have one.
  template <typename Chosen>
  State EndLoans(int polls, Chosen chosen);

  Channel& channel_;
  const Call& call_;
  Call::Pass pass_{};
  size_t done_ = 0;
  bool lends_ = false;
  std::array<InlineLoan, 4> loans_;  // the oldest first
  size_t loan_count_ = 0;
};

}  // namespace allranks

// A small collective, done step by step inside the call that starts it. It sends the same frames as a
// Collective, but needs no work, queue or message: on one host those cost more than the exchange does.
//
// It handles only what is usual. At anything else it stops, and a Collective goes on from the next step, so
// failures, timeouts and waiting have one home. Only under the engine's lock, from the top level.
#pragma once

#include "channels/call.h"

namespace allranks {

class Channel;
class Pair;

class InlineRun {
 public:
  enum class State { kFinished, kWaiting, kStopped };

  InlineRun(Channel& channel, const Call& call) : channel_(channel), call_(call) {}

  // Says whether the call is small and the channel has nothing else to do. If so, Advance may follow.
  bool Begin();
  // Does steps until one has looked for its message `polls` times in vain. With kFinished the channel has
  // counted the collective.
  State Advance(int polls);
  // After kWaiting: whether a look for the message needs no system call.
  bool awaits_memory() const;
  // Whether it has peers on this thread's core, and their messages have all come.
  bool HasHeardFromThisCore() const;
  // How many of the plan's steps are done.
  size_t done() const { return done_; }

 private:
  State Do(const Plan::Step& step, int polls);
  State Receive(Pair& pair, const Plan::Step& step, const Header& header, int polls);

  Channel& channel_;
  const Call& call_;
  Call::Pass pass_{};
  size_t done_ = 0;
};

}  // namespace allranks

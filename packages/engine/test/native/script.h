// What all ranks do in one round, drawn from a seed. It does not change once made, so any thread may read it.
//
// Every rank goes through the acts in order and waits only for those that it has reached, so a round that
// does not end is the engine's fault.
#pragma once

#include <string>
#include <vector>

#include "plans.h"

namespace allranks::test {

struct Act {
  enum class Kind { kSum, kMessage, kPut, kGet };

  Kind kind{};
  size_t channel = 0;  // an id, and an index into Script::channels
  Sum sum{};
  int from = 0;  // the sender, or the rank that puts or gets
  int to = 0;    // the receiver, or the window's owner
  uint64_t bytes = 0;
  uint64_t room = 0;  // of the receive
  uint64_t slot = 0;
  bool any_source = false;
  // It is cancelled, times out, does not fit, or has its window released. That must harm no other act.
  bool doomed = false;
  // Both ends give up a few times, and try again. It must still arrive once, and in its place.
  bool fickle = false;
};

// What one rank does to the round before one of the acts. After any of these, every work may fail.
enum class Upset { kNone, kAbort, kCancel, kTimeout, kMismatch, kCloseChannel, kDisconnect, kClose, kSever };

struct Script {
  explicit Script(uint64_t round_seed);

  // A rank's input to an act, which differs for each rank, act and index.
  const uint8_t* Data(size_t act, int rank) const;
  // Whether the words are the sum of the members' inputs.
  bool IsSum(size_t act, const char* words) const;
  std::string Describe() const;
  std::string Describe(size_t act) const;

  uint64_t seed;
  int size;
  std::vector<std::vector<int>> channels;
  std::vector<Act> acts;
  bool lazy;         // pairs connect on first use
  bool leave_early;  // a rank closes when its own works have settled, without waiting for the others
  Upset upset = Upset::kNone;
  int culprit = 0;
  size_t upset_at = 0;
};

}  // namespace allranks::test

#include "progress/backoff.h"

#include <algorithm>
#include <thread>

#include "progress/engine.h"

namespace allranks {
namespace {

// Longer than a sleeping peer takes to wake, or two ranks would go on putting each other to sleep.
constexpr Time kPatience = 500 * kMicrosecond;
// Where ranks share cores, the peer may have to sit out another thread's time slice first.
constexpr Time kCrowdedPatience = 3 * kMillisecond;
// The usual wait for a small message, after which it is worth looking where the peer is.
constexpr Time kQuickAnswer = 10 * kMicrosecond;
constexpr Time kSlowYield = kMillisecond;
constexpr Time kShortestBan = kMillisecond;
constexpr int kSlowWeight = 4;
constexpr int kTooSlow = 8 * kSlowWeight;
constexpr Time kLongestBan = 128 * kMillisecond;

}  // namespace

void Backoff::Ban::Impose(Time now) {
  length_ = now - until_ < length_ + 8 * kSlowYield ? std::min(2 * length_, kLongestBan) : kShortestBan;
  until_ = now + length_;
}

Time Backoff::patience() const { return sharing_.crowded ? kCrowdedPatience : kPatience; }

bool Backoff::Pause(Time now, Time idle) {
  if (idle > patience()) return false;
  if (sharing_.crowded) return Yield(now);
  if (idle < kQuickAnswer) return true;
  const Pair* rival = engine_.RivalForCore();
  if (rival == nullptr) return true;
  // The kernel puts threads that wake each other on one core, and can leave them there while another idles.
  if (rival->rank() > rival->context().rank() || no_move_.holds(now)) return Yield(now);
  LeaveCurrentCore();
  no_move_.Impose(now);
  return true;
}

bool Backoff::Yield(Time now) {
  if (!sharing_.can_yield || no_yield_.holds(now)) return false;
  std::this_thread::yield();
  // A few slow yields are a compiler thread, or a peer at work. With a busy neighbour most of them are.
  const Time after = Now();
  slowness_ =
      after - now > kSlowYield ? std::min(slowness_ + kSlowWeight, kTooSlow) : std::max(slowness_ - 1, 0);
  if (slowness_ == kTooSlow) no_yield_.Impose(after);
  return true;
}

}  // namespace allranks

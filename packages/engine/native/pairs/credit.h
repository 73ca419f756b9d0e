// What one rank may send to another ahead of the receives: a credit that all channels share, and for each
// channel a reserve, so that one whose messages are not received cannot make the others wait. Only under the
// engine's lock.
#pragma once

#include <unordered_map>

#include "wire/frame.h"

namespace allranks {

// One end's count of what is in use. Both ends keep one, and take and give back the same amounts.
class Credit {
 public:
  explicit Credit(uint64_t shared) : limit_(shared) {}

  uint64_t limit() const { return limit_; }

  // These say whether there was that much. `kind` is that of a whole message, and says which account pays.
  [[nodiscard]] bool Take(FrameKind kind, uint64_t channel, uint64_t cost) {
    if (kind == FrameKind::kMessage) {
      if (cost > limit_ - shared_) return false;
      shared_ += cost;
      return true;
    }
    const auto found = reserves_.find(channel);
    const uint64_t own = cost + (found != reserves_.end() ? found->second : 0);
    const uint64_t most =
        kFullReserves * limit_ + (own <= kSmallReserve ? kSmallReserves * kSmallReserve : 0);
    if (own > limit_ || reserved_ + cost > most) return false;
    reserves_[channel] = own;
    reserved_ += cost;
    return true;
  }

  bool Give(FrameKind kind, uint64_t channel, uint64_t cost) {
    if (kind == FrameKind::kMessage) {
      if (cost > shared_) return false;
      shared_ -= cost;
      return true;
    }
    const auto found = reserves_.find(channel);
    if (found == reserves_.end() || cost > found->second) return false;
    if ((found->second -= cost) == 0) reserves_.erase(found);
    reserved_ -= cost;
    return true;
  }

 private:
  const uint64_t limit_;
  uint64_t shared_ = 0;
  uint64_t reserved_ = 0;
  std::unordered_map<uint64_t, uint64_t> reserves_;  // by channel, while in use
};

}  // namespace allranks

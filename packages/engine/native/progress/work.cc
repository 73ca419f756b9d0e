#include "progress/work.h"

#include "progress/engine.h"

namespace allranks {

void Work::Fail(const Failure& why) {
  if (ended_) return;
  failure_ = std::make_unique<Failure>(why);
  ended_ = true;
  Hold();
  Withdraw(failure_->ForPeer());
  Unhold();
}

void Work::End() {
  ended_ = true;
  if (holds_ == 0) engine_.OnSettled(*this);
}

void Work::Unhold() {
  if (--holds_ == 0 && ended_) engine_.OnSettled(*this);
}

}  // namespace allranks

#include "progress/driver.h"

#include <algorithm>
#include <utility>

namespace allranks {
namespace {

// How long the call that starts a collective polls: enough for an exchange through shared memory.
constexpr Time kStartSpin = 2 * kMicrosecond;
// How long a thread polls without anything moving, and how long the caller polls at most.
constexpr Time kPatience = 200 * kMicrosecond;
constexpr Time kCrowdedPatience = kMillisecond;
constexpr Time kLongestDrive = 3 * kMillisecond;
// A peer on this very core cannot answer until this thread gives way.
constexpr Time kYieldAfter = 3 * kMicrosecond;
// How long a claim outlasts the caller's last call, and how often the thread looks whether it has lapsed.
constexpr Time kClaim = 200 * kMicrosecond;
constexpr Time kNap = kMillisecond;

}  // namespace

Driver::Driver(const Digest& seed, std::function<void()> notify)
    : engine_(seed, sleeper_), notify_(std::move(notify)), thread_([this] { RunThread(); }) {}

Driver::~Driver() {
  stopping_ = true;
  sleeper_.Wake();
  thread_.join();
}

void Driver::Pause(Time idle) const {
  if (crowded_ || idle > kYieldAfter) std::this_thread::yield();
}

void Driver::Announce() {
  if (engine_.settled().empty()) return;
  if (blocked_on_ != nullptr) {
    if (blocked_on_->settled()) caller_sleeper_.Wake();
  } else if (!std::exchange(notified_, true)) {
    notify_();
  }
}

void Driver::RunThread() {
  BecomeBackgroundThread("allranks");
  std::vector<int64_t> descriptors;
  const auto claimed = [this] { return claimed_until_.load(std::memory_order_relaxed) > Now(); };
  while (!stopping_) {
    if (claimed()) {
      sleeper_.Sleep({}, kNap);
      continue;
    }
    std::unique_lock lock(mutex_);
    Serve(lock);
    if (claimed()) continue;
    const Time duration = engine_.Arm(Now(), descriptors);
    sleeping_on_links_ = true;
    lock.unlock();
    if (duration > 0) sleeper_.Sleep(descriptors, duration);
    sleeping_on_links_ = false;
    while (caller_wants_lock_) std::this_thread::yield();
  }
}

void Driver::Serve(std::unique_lock<std::mutex>& lock) {
  Time last_movement = Now();
  for (Time now = last_movement; !stopping_ && claimed_until_.load(std::memory_order_relaxed) <= now;
       now = Now()) {
    const bool moved = engine_.Turn(now);
    Announce();
    if (moved) {
      last_movement = Now();
    } else if (!engine_.has_pending() || now - last_movement > kPatience) {
      return;
    } else {
      Pause(now - last_movement);
    }
    // A mutex is not fair, and this loop would take it straight back.
    if (caller_wants_lock_) {
      lock.unlock();
      while (caller_wants_lock_) std::this_thread::yield();
      lock.lock();
    }
  }
}

Driver::Access::Access(Driver& driver) : driver_(driver), lock_(driver.mutex_, std::defer_lock) { Lock(); }

void Driver::Access::Lock() {
  if (lock_.try_lock()) return;
  driver_.caller_wants_lock_ = true;
  lock_.lock();
  driver_.caller_wants_lock_ = false;
}

Driver::Access::~Access() {
  if (!quiet_) engine().Settle();
  driver_.Announce();
  // What the thread sleeps on, and for how long, may no longer be right.
  if (!quiet_ && driver_.sleeping_on_links_.load(std::memory_order_relaxed)) {
    driver_.sleeping_on_links_ = false;
    wake_ = true;
  }
  lock_.unlock();
  if (wake_) driver_.sleeper_.Wake();
}

void Driver::Access::HandOver() {
  driver_.claimed_until_.store(0, std::memory_order_relaxed);
  wake_ = true;
}

bool Driver::Access::Poll(const Work& work, Time now, Time patience, Time limit) {
  driver_.claimed_until_.store(kNever, std::memory_order_relaxed);
  const Time end = now + limit;
  for (Time last_movement = now;;) {
    const bool moved = engine().Turn(now);
    if (!moved && !work.settled()) driver_.Pause(now - last_movement);
    now = Now();
    if (moved) last_movement = now;
    if (work.settled() || now - last_movement >= patience || now >= end) break;
  }
  driver_.claimed_until_.store(now + kClaim, std::memory_order_relaxed);
  return work.settled();
}

std::unique_ptr<Work> Driver::Access::Start(std::unique_ptr<Work> work, Time timeout, bool spin,
                                            Work*& pending) {
  const Time now = Now();
  const bool alone = !engine().has_pending();
  work->deadline = std::min(now + timeout, kNever);
  pending = work.get();
  std::unique_ptr<Work> settled = engine().Start(std::move(work));
  if (engine().has_bulk()) {
    if (pending->bulk) HandOver();
    return settled;
  }

  if (!settled && spin && alone && !driver_.crowded_) {
    Poll(*pending, now, kStartSpin, kStartSpin);
  } else {
    driver_.claimed_until_.store(now + kClaim, std::memory_order_relaxed);
    // A caller that keeps its claim without ever polling must still answer heartbeats and meet deadlines.
    if (engine().IsNeglected(now)) engine().Turn(now);
  }
  if (settled || !pending->settled()) return settled;
  auto& works = engine().settled();
  const auto own = std::ranges::find(works, pending, &std::unique_ptr<Work>::get);
  settled = std::move(*own);
  works.erase(own);
  return settled;
}

void Driver::Access::Drive(Ticket ticket) {
  const Work* work = engine().Find(ticket);
  if (work == nullptr || engine().has_bulk()) return Quietly();
  if (!Poll(*work, Now(), driver_.crowded_ ? kCrowdedPatience : kPatience, kLongestDrive)) HandOver();
}

void Driver::Access::Block(Ticket ticket, Time timeout) {
  const Work* work = engine().Find(ticket);
  const Time start = Now();
  if (work == nullptr) return Quietly();
  if (Poll(*work, start, std::min(timeout, driver_.crowded_ ? kCrowdedPatience : kPatience), timeout)) return;
  driver_.claimed_until_ = 0;
  driver_.blocked_on_ = work;
  lock_.unlock();
  driver_.sleeper_.Wake();
  driver_.caller_sleeper_.Sleep({}, start + timeout - Now());
  Lock();
  driver_.blocked_on_ = nullptr;
}

void Driver::Access::Linger(const std::function<bool()>& done, Time timeout) {
  driver_.claimed_until_ = kNever;
  std::vector<int64_t> descriptors;
  for (Time now = Now(), end = now + timeout; !done() && now < end; now = Now()) {
    if (engine().Turn(now) || done()) continue;
    const Time duration = std::min(engine().Arm(now, descriptors), kMillisecond);
    driver_.caller_sleeper_.Sleep(descriptors, duration);
  }
}

void Driver::Access::Collect(std::vector<std::unique_ptr<Work>>& works) {
  works.swap(engine().settled());
  driver_.notified_ = false;
}

}  // namespace allranks

#include "progress/driver.h"

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <system_error>
#include <tuple>
#include <utility>

#include "allranks/kit/guard.h"

namespace allranks {
namespace {

// How long the call that starts a collective polls: enough for a small exchange inside a host.
constexpr Time kStartSpin = 25 * kMicrosecond;
// The same for an inline run, which serves nothing else meanwhile. Reading the clock would delay its answer.
constexpr Time kInlineSpin = 10 * kMicrosecond;
constexpr Time kCrowdedInlineSpin = 50 * kMicrosecond;
// About what it costs to hand the core to a rank that can do nothing with it, and to get it back.
constexpr Time kSwitch = 4 * kMicrosecond;
constexpr int kPollsPerReading = 128;
// How long an `await` holds the JavaScript thread with nothing moving, unless the backoff has more patience,
// and at most.
constexpr Time kLongestIdle = kMillisecond;
constexpr Time kLongestDrive = 3 * kMillisecond;
// How long a claim outlasts the caller's last call, and how often the thread looks whether it has lapsed.
constexpr Time kClaim = 200 * kMicrosecond;
// Each look interrupts a caller that polls, so they get rarer for as long as the claim holds.
constexpr Time kShortestNap = kMillisecond;
constexpr Time kLongestNap = 4 * kMillisecond;

}  // namespace

Driver::Driver(const Digest& seed, std::function<void()> notify, std::function<void()> alarm)
    : engine_(std::make_unique<Engine>(seed, sleeper_)),
      notify_(std::move(notify)),
      alarm_(std::move(alarm)) {
  try {
    thread_ = std::thread([this] { RunThread(); });
  } catch (const std::system_error& error) {
    throw std::runtime_error(std::string("the engine cannot start its thread (") + error.what() +
                             "): raise `ulimit -u` or `ulimit -v`, or the container's limit on processes");
  }
}

Driver::~Driver() {
  stopping_ = true;
  sleeper_.Wake();
  thread_.join();
  try {
    if (!broken_) engine_->UnlistenAll();
  } catch (...) {
    engine_->CloseLinks();
    broken_ = true;
  }
  if (broken_) std::ignore = engine_.release();
}

void Driver::BreakDownLocked() noexcept {
  if (broken_) return;
  std::snprintf(cause_, sizeof cause_, "%s", kit::current_cause());
  engine_->CloseLinks();
  broken_ = true;
  stopping_ = true;
  sleeper_.Wake();
  caller_sleeper_.Wake();
  alarm_();
}

void Driver::BreakDown() noexcept {
  caller_wants_lock_ = true;
  const std::lock_guard lock(mutex_);
  caller_wants_lock_ = false;
  BreakDownLocked();
}

void Driver::Resume() noexcept {
  try {
    Access(*this).HandOver();
  } catch (const BrokenDown&) {
    // The alarm has been raised.
  }
}

void Driver::Announce() {
  if (engine_->settled().empty()) return;
  if (blocked_on_ != nullptr) {
    if (blocked_on_->settled()) caller_sleeper_.Wake();
  } else if (!std::exchange(notified_, true)) {
    notify_();
  }
}

void Driver::RunThread() noexcept {
  BecomeBackgroundThread("allranks");
  // The lock outlives the exception, so that the caller never sees what that has left.
  std::unique_lock lock(mutex_, std::defer_lock);
  try {
    Run(lock);
  } catch (...) {
    if (!lock.owns_lock()) lock.lock();
    BreakDownLocked();
  }
}

void Driver::Run(std::unique_lock<std::mutex>& lock) {
  std::vector<int64_t> descriptors;
  const auto claimed = [this] {
    return ran_inline_.exchange(false, std::memory_order_relaxed) ||
           claimed_until_.load(std::memory_order_relaxed) > Now();
  };
  for (Time nap = kShortestNap; !stopping_;) {
    if (claimed()) {
      sleeper_.Sleep({}, nap);
      nap = std::min(nap + kShortestNap / 4, kLongestNap);
      continue;
    }
    nap = kShortestNap;
    lock.lock();
    Serve(lock);
    if (stopping_ || claimed()) {
      lock.unlock();
      continue;
    }
    const Time duration = engine_->Arm(Now(), descriptors);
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
    const bool moved = engine_->Turn(now);
    Announce();
    if (moved) {
      last_movement = Now();
    } else if (!engine_->has_pending() || !backoff_.Pause(now, now - last_movement)) {
      return;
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
  if (!lock_.try_lock()) {
    driver_.caller_wants_lock_ = true;
    lock_.lock();
    driver_.caller_wants_lock_ = false;
  }
  if (driver_.broken_) [[unlikely]]
    throw BrokenDown();
}

Driver::Access::~Access() {
  if (!is_done_ && std::uncaught_exceptions() > 0) [[unlikely]] {
    driver_.claimed_until_ = kNever;
    return;
  }
  try {
    if (!quiet_) engine().Settle();
    driver_.Announce();
  } catch (...) {
    driver_.BreakDownLocked();
  }
  // What the thread sleeps on, and for how long, may no longer be right.
  if (!quiet_ && driver_.sleeping_on_links_.load(std::memory_order_relaxed)) {
    driver_.sleeping_on_links_ = false;
    wake_ = true;
  }
  lock_.unlock();
  if (wake_) driver_.sleeper_.Wake();
}

void Driver::Access::HandOver() {
  driver_.ran_inline_.store(false, std::memory_order_relaxed);
  driver_.claimed_until_.store(0, std::memory_order_relaxed);
  wake_ = true;
}

void Driver::Access::SleepOnLinks(Time now, Time longest) {
  const Time duration = std::min(engine().Arm(now, driver_.descriptors_), longest);
  if (duration > 0) driver_.caller_sleeper_.Sleep(driver_.descriptors_, duration);
}

Time Driver::Access::LongestIdle() const { return std::max(kLongestIdle, driver_.backoff_.patience()); }

bool Driver::Access::Poll(const Work& work, Time now, Time longest_idle, Time limit) {
  driver_.claimed_until_.store(kNever, std::memory_order_relaxed);
  const Time end = now + limit;
  for (Time last_movement = now;;) {
    const bool moved = engine().Turn(now);
    const Time idle = now - last_movement;
    // A long last turn leaves `now` behind, which only makes the claim lapse early.
    if (work.settled() || (!moved && idle >= longest_idle)) break;
    if (!moved && !driver_.backoff_.Pause(now, idle)) SleepOnLinks(now, longest_idle - idle);
    now = Now();
    if (moved) last_movement = now;
    if (moved && now >= end) break;
  }
  driver_.claimed_until_.store(now + kClaim, std::memory_order_relaxed);
  return work.settled();
}

bool Driver::Access::Try(InlineRun& run) {
  using enum InlineRun::State;
  if (engine().has_pending() && (engine().is_newest_pending() || engine().IsBusyWithBulk(Now())))
    return false;
  Backoff& backoff = driver_.backoff_;
  if (!run.Begin(!backoff.crowded())) return false;
  const int polls = backoff.crowded() ? 1 : kPollsPerReading;
  InlineRun::State state = run.Advance(polls);
  // On a shared core, waiting here for a socket measures slower than leaving it to `await`.
  if (state == kWaiting && (!backoff.crowded() || run.awaits_memory())) {
    const Time limit = backoff.crowded() ? kCrowdedInlineSpin : kInlineSpin;
    for (Time start = Now(), now = start; now - start < limit; now = Now()) {
      const bool keeps_core = backoff.crowded() && now - start < kSwitch && run.HasHeardFromThisCore();
      if (!keeps_core && !backoff.Pause(now, now - start)) break;
      if ((state = run.Advance(polls)) != kWaiting) break;
    }
  }
  if (state != kFinished) return false;
  // Reading the clock would cost a tenth of the call. So the thread finds this mark at its next look, and
  // leaves it to the caller to take the turn that is due by then.
  if (engine().has_pending() || !driver_.ran_inline_.load(std::memory_order_relaxed)) {
    const Time now = Now();
    driver_.claimed_until_.store(now + kClaim, std::memory_order_relaxed);
    engine().Turn(now);
    driver_.ran_inline_.store(!engine().has_pending(), std::memory_order_relaxed);
  }
  return true;
}

bool Driver::Access::Start(Work& work, Time timeout, bool spin) {
  // The first message goes out before anything else is done, even reading the clock.
  engine().Start(work);
  const Time now = Now();
  work.deadline = std::min(now + timeout, kNever);
  work.prompt = spin;
  driver_.ran_inline_.store(false, std::memory_order_relaxed);
  if (driver_.collected_since_) driver_.drove_in_vain_ = false;
  if (work.bulk) {
    engine().NoteBulk();
    HandOver();
  } else if (engine().IsBusyWithBulk(now)) {
    if (driver_.claimed_until_.load(std::memory_order_relaxed) != 0) HandOver();
  } else if (spin && !work.settled() && !engine().is_newest_pending() && !driver_.backoff_.crowded()) {
    Poll(work, now, kStartSpin, kStartSpin);
  } else {
    driver_.claimed_until_.store(now + kClaim, std::memory_order_relaxed);
    // A caller that keeps its claim without ever polling must still answer heartbeats and meet deadlines.
    if (engine().IsNeglected(now)) engine().Turn(now);
  }
  return work.settled();
}

void Driver::Access::Drive(Ticket ticket) {
  Work* work = engine().Find(ticket);
  if (work == nullptr) return Quietly();
  const Time now = Now();
  if (!driver_.drove_in_vain_ && !work->bulk && !engine().IsBusyWithBulk(now)) {
    // The more messages have not come, the less likely it is that this one is about to.
    const Time idle =
        work->prompt ? LongestIdle() : std::max(LongestIdle() / (1 + driver_.outwaited_), kStartSpin);
    if (Poll(*work, now, idle, kLongestDrive)) return Done();
    driver_.drove_in_vain_ = true;
    driver_.collected_since_ = false;
    if (!std::exchange(work->outwaited, true)) driver_.outwaited_++;
  }
  // Unless the caller has had a claim since the last time, the thread is at it already.
  driver_.claimed_until_.load(std::memory_order_relaxed) != 0 ? HandOver() : Quietly();
}

void Driver::Access::Block(Ticket ticket, Time timeout) {
  const Work* work = engine().Find(ticket);
  const Time start = Now();
  if (work == nullptr) return Quietly();
  if (Poll(*work, start, std::min(timeout, LongestIdle()), timeout)) return;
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
  for (Time now = Now(), end = now + timeout; !done() && now < end; now = Now()) {
    if (!engine().Turn(now) && !done()) SleepOnLinks(now, kMillisecond);
  }
}

void Driver::Access::Collect(std::vector<std::unique_ptr<Work>>& works) {
  works.swap(engine().settled());
  driver_.notified_ = false;
  for (const auto& work : works) {
    driver_.collected_since_ = true;
    if (work->outwaited) driver_.outwaited_--;
  }
}

}  // namespace allranks

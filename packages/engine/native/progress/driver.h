// Decides which thread moves the engine forward.
//
// The caller goes first: a hand-over costs more than a small operation. While it polls, and for a moment
// after, it has a claim, and the progress thread naps instead of sleeping on the links, where every message
// would wake it. When the claim lapses the thread takes over, so operations go on while JavaScript is busy.
//
// An exception may leave the engine half changed, so it breaks down for good: its links are closed, which
// peers see as this rank's death, and the rest is never used again, not even by its destructors.
#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>

#include "channels/inline_run.h"
#include "progress/backoff.h"
#include "progress/engine.h"

namespace allranks {

class Driver {
 public:
  // `notify` tells the caller's thread that works have settled. It is called from either thread, with the
  // lock held, and not again until the caller has collected them.
  // `alarm` tells it of a breakdown in the same way, once, and must need no memory.
  // Throws std::runtime_error if the thread cannot be started.
  Driver(const Digest& seed, std::function<void()> notify, std::function<void()> alarm);
  ~Driver();

  // What an Access throws once the engine has broken down.
  struct BrokenDown : std::exception {};

  // Why the engine has broken down, or null.
  const char* breakdown() const { return broken_ ? cause_ : nullptr; }
  // An exception that ends an Access keeps the thread away from the engine, until the caller's handler has
  // called one of these. `Resume` is for a refusal, which is thrown before anything is changed.
  void BreakDown() noexcept;
  void Resume() noexcept;
  // After a breakdown, visits the works that have not been collected. Some may be null.
  template <typename Visit>
  void ForEachAbandonedWork(Visit visit) {
    engine_->ForEachWork(visit);
  }

  // The caller's hold on the engine. Only the one thread that made the driver may make these.
  class Access {
   public:
    explicit Access(Driver& driver);
    ~Access();
    Access(const Access&) = delete;
    Access& operator=(const Access&) = delete;

    Engine& engine() const { return *driver_.engine_; }
    // For an access that changes nothing, and so need not wake the thread.
    void Quietly() { quiet_ = true; }
    // Says that no change is left to be half made. That spares a small operation the look for an exception.
    void Done() { is_done_ = true; }
    void SetSharing(Backoff::Sharing sharing) { driver_.backoff_.set_sharing(sharing); }

    // Tries to finish a collective here and now, and says whether it has.
    bool Try(InlineRun& run);
    // Starts a work, and with `spin` polls for some microseconds. Says whether it has settled. If not, it
    // must go to Engine::Keep before this access ends.
    bool Start(Work& work, Time timeout, bool spin);
    // Gives up the claim, and has the thread go on at once.
    void HandOver();
    // Polls for a short while, and hands over if the work has not settled by then.
    void Drive(Ticket ticket);
    // Returns when the work has settled or `timeout` has passed, or now and then earlier.
    void Block(Ticket ticket, Time timeout);
    // Polls until `done`, without the thread, for the process's last moments.
    void Linger(const std::function<bool()>& done, Time timeout);
    // Moves the settled works, oldest first, to an empty list.
    void Collect(std::vector<std::unique_ptr<Work>>& works);

   private:
    Time LongestIdle() const;
    bool Poll(const Work& work, Time now, Time longest_idle, Time limit);
    void SleepOnLinks(Time now, Time longest);
    void Lock();

    Driver& driver_;
    std::unique_lock<std::mutex> lock_;
    bool quiet_ = false;
    bool wake_ = false;
    bool is_done_ = false;
  };

 private:
  void RunThread() noexcept;
  void Run(std::unique_lock<std::mutex>& lock);
  void Serve(std::unique_lock<std::mutex>& lock);
  void Announce();
  void BreakDownLocked() noexcept;

  Sleeper sleeper_;
  Sleeper caller_sleeper_;
  std::unique_ptr<Engine> engine_;
  const std::function<void()> notify_;
  const std::function<void()> alarm_;

  std::mutex mutex_;  // guards the engine and the members up to the atomics
  bool notified_ = false;
  Backoff backoff_{*engine_};
  // Keeps a caller that awaits many operations at once, or gives each a handler, from waiting for each in
  // turn. It holds until a work has settled and another is started.
  bool drove_in_vain_ = false;
  bool collected_since_ = false;
  Time outwaited_ = 0;                // how many pending works are so
  std::vector<int64_t> descriptors_;  // the caller's
  const Work* blocked_on_ = nullptr;
  char cause_[ALLRANKS_ERROR_SIZE] = {};

  std::atomic<bool> broken_{false};
  std::atomic<Time> claimed_until_{0};
  std::atomic<bool> ran_inline_{false};  // a claim until the thread's next look, while nothing is pending
  std::atomic<bool> caller_wants_lock_{false};
  std::atomic<bool> sleeping_on_links_{false};
  std::atomic<bool> stopping_{false};
  std::thread thread_;
};

}  // namespace allranks

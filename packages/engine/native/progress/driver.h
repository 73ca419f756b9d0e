// Decides which thread moves the engine forward.
//
// The caller goes first: a hand-over costs more than a small operation. While it polls, and for a moment
// after, it has a claim, and the progress thread naps instead of sleeping on the links, where every message
// would wake it. When the claim lapses the thread takes over, so operations go on while JavaScript is busy.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "progress/backoff.h"
#include "progress/engine.h"

namespace allranks {

class Driver {
 public:
  // `notify` tells the caller's thread that works have settled. It is called from either thread, with the
  // lock held, and not again until the caller has collected them.
  Driver(const Digest& seed, std::function<void()> notify);
  ~Driver();

  // The caller's hold on the engine. Only the one thread that made the driver may make these.
  class Access {
   public:
    explicit Access(Driver& driver);
    ~Access();
    Access(const Access&) = delete;
    Access& operator=(const Access&) = delete;

    Engine& engine() const { return driver_.engine_; }
    // For an access that changes nothing, and so need not wake the thread.
    void Quietly() { quiet_ = true; }
    void SetSharing(Backoff::Sharing sharing) { driver_.backoff_.set_sharing(sharing); }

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
  };

 private:
  void RunThread();
  void Serve(std::unique_lock<std::mutex>& lock);
  void Announce();

  Sleeper sleeper_;
  Sleeper caller_sleeper_;
  Engine engine_;
  const std::function<void()> notify_;

  std::mutex mutex_;  // guards the engine and the members up to the atomics
  bool notified_ = false;
  Backoff backoff_{engine_};
  // Keeps a caller that awaits many operations at once, or gives each a handler, from waiting for each in turn.
  // It holds until a work has settled and another is started.
  bool drove_in_vain_ = false;
  bool collected_since_ = false;
  Time outwaited_ = 0;  // how many pending works are so
  std::vector<int64_t> descriptors_;  // the caller's
  const Work* blocked_on_ = nullptr;

  std::atomic<Time> claimed_until_{0};
  std::atomic<bool> caller_wants_lock_{false};
  std::atomic<bool> sleeping_on_links_{false};
  std::atomic<bool> stopping_{false};
  std::thread thread_;
};

}  // namespace allranks

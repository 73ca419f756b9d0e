// How a thread that polls spends the time in which nothing moves. Only under the engine's lock.
//
// Spinning is fastest, unless the peer needs this very core. Yielding to it then costs a microsecond or two,
// but if some other program is busy it costs that program's whole time slice, on every call. Sleeping is
// proof against both, and costs tens of microseconds.
#pragma once

#include "platform.h"

namespace allranks {

class Engine;

class Backoff {
 public:
  // How the ranks on this machine share it.
  struct Sharing {
    bool crowded = false;   // This one cannot have a core to itself.
    bool can_yield = true;  // Linux passes a yield only to threads of the same session and control group.
  };

  explicit Backoff(const Engine& engine) : engine_(engine) {}
  void set_sharing(Sharing sharing) { sharing_ = sharing; }
  bool crowded() const { return sharing_.crowded; }
  // The longest that a thread polls with nothing moving.
  Time patience() const;

  // Nothing has moved for `idle`. Says whether to poll again, as opposed to sleeping.
  bool Pause(Time now, Time idle);

 private:
  // Holds something back for a while, and for longer each time that it is needed again soon after.
  class Ban {
   public:
    bool holds(Time now) const { return now < until_; }
    void Impose(Time now);

   private:
    Time length_ = 0;
    Time until_ = 0;
  };

  bool Yield(Time now);

  const Engine& engine_;
  Sharing sharing_;
  int slowness_ = 0;
  Ban no_yield_;
  Ban no_move_;
};

}  // namespace allranks

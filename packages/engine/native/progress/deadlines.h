// The deadlines of pending works, earliest first. Only under the engine's lock.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "channels/context.h"
#include "progress/work.h"

namespace allranks {

class Deadlines {
 public:
  Time next() const { return works_.empty() ? kNever : works_.begin()->first.first; }

  void Add(Work& work) {
    if (work.deadline < kNever) works_.emplace(std::pair(work.deadline, work.ticket), &work);
  }
  void Remove(const Work& work) { works_.erase({work.deadline, work.ticket}); }

  // Tells the works that are overdue. One that does not end by that has set itself a later deadline.
  void Expire(Time now, Time while_held) {
    while (next() <= now) {
      Work& work = *works_.extract(works_.begin()).mapped();
      if (work.ended()) continue;
      if (IsHeld(work)) {
        work.deadline = now + while_held;
      } else {
        work.OnDeadline();
      }
      if (!work.ended()) {
        work.deadline = std::max(work.deadline, now + kMillisecond);
        Add(work);
      }
    }
  }

  // Takes time that has passed off the clocks that are held.
  void Postpone(Time gap) {
    for (const auto& [key, work] : std::exchange(works_, {})) {
      if (!work->ended() && IsHeld(*work)) work->deadline += gap;
      Add(*work);
    }
  }

 private:
  static bool IsHeld(const Work& work) { return work.clock != nullptr && work.clock->timeout_holds > 0; }

  std::map<std::pair<Time, Ticket>, Work*> works_;
};

}  // namespace allranks

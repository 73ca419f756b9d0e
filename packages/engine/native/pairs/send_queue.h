// Sends that could not go at once. A pair has many such queues, and none waits for another.
// Only under the engine's lock.
#pragma once

#include <list>
#include <tuple>

#include "pairs/transfer.h"

namespace allranks {

// The sends that must keep their order: those of one slot of a channel, or else those of one purpose in it.
struct SendQueue {
  using Key = std::tuple<uint64_t, Purpose, uint64_t>;
  static Key KeyOf(const Send& send) {
    const Header& header = send.header;
    return {header.channel, header.purpose, header.purpose == Purpose::kPoint ? header.slot : 0};
  }

  std::list<Send*> waiting;   // to be announced
  std::list<Send*> accepted;  // to be streamed, one after the other
  size_t offers = 0;          // announced and not finished, the accepted among them
};

}  // namespace allranks

// Matches one channel's messages with its receives. Only under the engine's lock.
//
// Either end may give up while a message is under way. So of the messages that one rank sent on one slot only
// the first is matched, and it stays here until it has been received: none can overtake it.
#pragma once

#include <list>
#include <map>
#include <tuple>

#include "channels/point_to_point.h"

namespace allranks {

// Ranks here are ranks of the context.
class Mailbox final : public MessageKeeper {
 public:
  explicit Mailbox(Channel& channel) : channel_(channel) {}

  void Deliver(Message& message);
  // Has the receive take the oldest message that is free, or posts it. One that seeks again keeps its place.
  void Seek(PointReceive& receive);
  void Unpost(PointReceive& receive);
  // A sender's first message has been received or dropped.
  void PopFirst(uint64_t slot, int sender);
  // Its receive has given it up.
  void Return(Message& message);
  // Gives a sender's messages to the receives that wait for them.
  void Serve(uint64_t slot, int sender);
  bool Holds(uint64_t slot, int sender) const { return First(slot, sender) != nullptr; }
  void DropAll(const Failure& why);

  std::list<PointWork*> pending;  // in the order of their calls

 private:
  using Key = std::tuple<uint64_t, int, uint64_t>;  // slot, sender, order
  static constexpr int kAnySender = -1;

  void Forget(Message& message, bool withdrawn) override;
  Message* First(uint64_t slot, int sender, uint64_t from = 0) const;
  Message* OldestFree(const PointReceive& receive) const;
  PointReceive* OldestReceive(uint64_t slot, int sender) const;
  void LookAhead(const Message& first);
  void FailHopeless(uint64_t slot, int sender);

  Channel& channel_;
  std::map<Key, Message*> messages_;
  std::map<Key, PointReceive*> receives_;  // each under all its sources
  uint64_t clock_ = 0;
  bool serving_ = false;
};

}  // namespace allranks

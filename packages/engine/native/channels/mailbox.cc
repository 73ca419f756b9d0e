#include "channels/mailbox.h"

#include <utility>

#include "channels/channel.h"
#include "channels/context.h"

namespace allranks {
namespace {

// The first item of a slot and a sender whose order is at least `from`, or null.
template <typename Map>
typename Map::mapped_type FirstIn(const Map& map, uint64_t slot, int sender, uint64_t from = 0) {
  const auto found = map.lower_bound({slot, sender, from});
  if (found == map.end()) return nullptr;
  return std::get<0>(found->first) == slot && std::get<1>(found->first) == sender ? found->second : nullptr;
}

}  // namespace

Message* Mailbox::First(uint64_t slot, int sender, uint64_t from) const {
  return FirstIn(messages_, slot, sender, from);
}

void Mailbox::Deliver(Message& message) {
  const int sender = message.pair->rank();
  message.keeper = this;
  message.arrival = message.turn = ++clock_;
  messages_.emplace(Key{message.header.slot, sender, message.arrival}, &message);
  Serve(message.header.slot, sender);
}

Message* Mailbox::OldestFree(const PointReceive& receive) const {
  Message* oldest = nullptr;
  const auto consider = [&](Message* first) {
    if (first == nullptr || first->target != nullptr) return;
    if (oldest == nullptr || first->turn < oldest->turn) oldest = first;
  };
  const uint64_t slot = receive.slot();
  for (const int source : receive.sources()) consider(First(slot, source));
  for (int sender = 0; receive.sources().empty(); sender++) {
    const auto next = messages_.lower_bound({slot, sender, 0});
    if (next == messages_.end() || std::get<0>(next->first) != slot) break;
    sender = std::get<1>(next->first);
    if (channel_.RankInChannel(sender) >= 0) consider(next->second);
  }
  return oldest;
}

void Mailbox::Seek(PointReceive& receive) {
  if (receive.number == 0) receive.number = ++clock_;
  if (Message* message = OldestFree(receive)) return receive.Take(*message);
  receive.posted = true;
  if (receive.sources().empty()) receives_.emplace(Key{receive.slot(), kAnySender, receive.number}, &receive);
  for (const int source : receive.sources()) {
    receives_.emplace(Key{receive.slot(), source, receive.number}, &receive);
    if (const Message* first = First(receive.slot(), source)) LookAhead(*first);
  }
}

void Mailbox::Unpost(PointReceive& receive) {
  receive.posted = false;
  if (receive.sources().empty()) receives_.erase({receive.slot(), kAnySender, receive.number});
  for (const int source : receive.sources()) receives_.erase({receive.slot(), source, receive.number});
}

PointReceive* Mailbox::OldestReceive(uint64_t slot, int sender) const {
  PointReceive* named = FirstIn(receives_, slot, sender);
  PointReceive* any = channel_.RankInChannel(sender) >= 0 ? FirstIn(receives_, slot, kAnySender) : nullptr;
  return any == nullptr || (named != nullptr && named->number < any->number) ? named : any;
}

void Mailbox::PopFirst(uint64_t slot, int sender) {
  messages_.erase(messages_.lower_bound({slot, sender, 0}));
  Serve(slot, sender);
}

void Mailbox::Return(Message& message) {
  // A sender that has stalled must not keep the others from a receive that polls them all.
  message.turn = ++clock_;
  Serve(message.header.slot, message.pair->rank());
}

void Mailbox::Serve(uint64_t slot, int sender) {
  // A receive that ends at once comes back here, for the same sender.
  if (receives_.empty() || std::exchange(serving_, true)) return;
  Message* first = First(slot, sender);
  for (; first != nullptr && first->target == nullptr; first = First(slot, sender)) {
    PointReceive* receive = OldestReceive(slot, sender);
    if (receive == nullptr) break;
    Unpost(*receive);
    receive->Take(*first);
  }
  serving_ = false;
  first != nullptr ? LookAhead(*first) : FailHopeless(slot, sender);
}

// Asks for the next message while the first is streamed, so that the link does not idle for a round trip.
void Mailbox::LookAhead(const Message& first) {
  const int sender = first.pair->rank();
  Message* next = first.accepted ? First(first.header.slot, sender, first.arrival + 1) : nullptr;
  if (next == nullptr || next->offer.use != Offer::kNone) return;
  const PointReceive* receive = OldestReceive(first.header.slot, sender);
  if (receive != nullptr && receive->HasRoomFor(*next)) next->pair->inbox().Prefetch(*next);
}

// Receives may have been waiting for the last messages of a sender that has ended.
void Mailbox::FailHopeless(uint64_t slot, int sender) {
  if (!channel_.HasLeft(sender) && channel_.context().pair(sender).end() == nullptr) return;
  for (const int source : {sender, kAnySender}) {
    for (uint64_t from = 0; PointReceive* receive = FirstIn(receives_, slot, source, from);) {
      from = receive->number + 1;
      receive->FailIfHopeless();
    }
  }
}

void Mailbox::Forget(Message& message, bool withdrawn) {
  const uint64_t slot = message.header.slot;
  const int sender = message.pair->rank();
  messages_.erase({slot, sender, message.arrival});
  if (withdrawn) return;
  // Its sender may never learn that it was lost, so no receive may take a later one in its place.
  const Context& context = channel_.context();
  while (Message* later = First(slot, sender, message.arrival)) {
    messages_.erase({slot, sender, later->arrival});
    later->pair->inbox().Drop(
        *later, context.Blame(FailureKind::kCancelled, context.rank(), "an earlier message was lost"));
  }
}

void Mailbox::DropAll(const Failure& why) {
  for (const auto& [key, message] : std::exchange(messages_, {})) message->pair->inbox().Drop(*message, why);
}

}  // namespace allranks

#include "channels/point_to_point.h"

#include <algorithm>
#include <utility>

#include "channels/channel.h"
#include "channels/context.h"

namespace allranks {
namespace {

// Removes and gives the first item of a slot that passes the test, or null. No empty list is left behind.
template <typename Item, typename Test>
Item* Extract(std::unordered_map<uint64_t, std::list<Item*>>& slots, uint64_t slot, Test test) {
  const auto queue = slots.find(slot);
  if (queue == slots.end()) return nullptr;
  const auto found = std::ranges::find_if(queue->second, test);
  if (found == queue->second.end()) return nullptr;
  Item* item = *found;
  queue->second.erase(found);
  if (queue->second.empty()) slots.erase(queue);
  return item;
}

}  // namespace

PointWork::PointWork(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> peers, uint64_t slot)
    : Work(engine), channel_(std::move(channel)), peers_(std::move(peers)), slot_(slot) {}

void PointWork::Start() {
  if (channel_->failure()) return Fail(*channel_->failure());
  clock = &channel_->context();
  place_ = channel_->mailbox().pending.insert(channel_->mailbox().pending.end(), this);
  listed_ = true;
  Begin();
}

void PointWork::OnDeadline() {
  Failure timeout{FailureKind::kTimeout, channel_->context().rank()};
  for (const int rank : peers_.empty() ? channel_->ranks() : peers_) {
    if (!peers_.empty() || rank != timeout.reporter) timeout.ranks.push_back({rank});
  }
  Fail(timeout);
}

void PointWork::Cancel(const std::string& reason) {
  Context& context = channel_->context();
  Fail(context.Blame(FailureKind::kCancelled, context.rank(), reason));
}

void PointWork::Succeed() {
  Delist();
  End();
}

void PointWork::Delist() {
  if (std::exchange(listed_, false)) channel_->mailbox().pending.erase(place_);
}

PointSend::PointSend(Engine& engine, std::shared_ptr<Channel> channel, int peer, uint64_t slot,
                     const allranks_memory& memory)
    : PointWork(engine, std::move(channel), {peer}, slot) {
  send_.work = this;
  send_.header = {.purpose = Purpose::kPoint, .channel = channel_->id(), .slot = slot};
  send_.memory = memory;
}

void PointSend::Begin() {
  if (const std::optional<Failure> end = channel_->EndOf(peers_[0])) return Fail(*end);
  channel_->context().pair(peers_[0]).outbox().Post(send_);
}

void PointSend::OnPeerEnded(int rank, const Failure& why) {
  if (rank == peers_[0]) Fail(why);
}

void PointSend::Withdraw(const Failure& why) {
  Delist();
  send_.Withdraw(why);
}

PointReceive::PointReceive(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> sources,
                           uint64_t slot, const allranks_memory& memory)
    : PointWork(engine, std::move(channel), std::move(sources), slot), receive_{this, 0, memory} {}

bool PointReceive::Accepts(int rank) const {
  return peers_.empty() ? channel_->RankInChannel(rank) >= 0
                        : std::ranges::find(peers_, rank) != peers_.end();
}

void PointReceive::Seek(bool again) {
  if (Message* message = channel_->mailbox().Collect(*this, slot_)) return Take(*message);
  FailIfHopeless();
  if (ended()) return;
  channel_->mailbox().Post(*this, slot_, again);
  posted_ = true;
  if (peers_.size() == 1) channel_->context().pair(peers_[0]).inbox().Await(receive_);
}

void PointReceive::Take(Message& message) {
  posted_ = false;
  if (message.size <= receive_.memory.size) return message.pair->inbox().Attach(message, receive_);
  const int sender = message.pair->rank();
  const int self = channel_->context().rank();
  const Failure mismatch{FailureKind::kMismatch,
                         self,
                         {{sender}, {self}},
                         "rank " + std::to_string(sender) + " sent " + std::to_string(message.size) +
                             " bytes, but the receive has room for " + std::to_string(receive_.memory.size)};
  message.pair->inbox().Drop(message, mismatch);
  Fail(mismatch);
}

void PointReceive::OnReceived(Receive&, int rank, uint64_t length) {
  source = channel_->RankInChannel(rank);
  size = length;
  Succeed();
}

void PointReceive::OnMessageCancelled(const Failure& why, bool harmless) {
  harmless ? Seek(true) : Fail(why);
}

void PointReceive::OnPeerEnded(int rank, const Failure&) {
  if (posted_ && Accepts(rank)) FailIfHopeless();
}

void PointReceive::FailIfHopeless() {
  std::optional<Failure> last;
  bool hope = false;
  for (const int rank : peers_.empty() ? channel_->ranks() : peers_) {
    if (peers_.empty() && rank == channel_->context().rank()) continue;
    const std::optional<Failure> end = channel_->EndOf(rank);
    if (end && end->IsLoss()) return Fail(*end);
    hope = hope || !end;
    if (end) last = end;
  }
  if (!hope && last) Fail(*last);
}

void PointReceive::Withdraw(const Failure& why) {
  Delist();
  if (std::exchange(posted_, false)) channel_->mailbox().Unpost(*this, slot_);
  receive_.Withdraw(why);
}

bool Mailbox::Deliver(Message& message) {
  const auto accepts = [&](const PointReceive* receive) { return receive->Accepts(message.pair->rank()); };
  if (PointReceive* receive = Extract(receives_, message.header.slot, accepts)) {
    receive->Take(message);
    return false;
  }
  messages_[message.header.slot].push_back(&message);
  return true;
}

Message* Mailbox::Collect(const PointReceive& receive, uint64_t slot) {
  return Extract(messages_, slot,
                 [&](const Message* message) { return receive.Accepts(message->pair->rank()); });
}

void Mailbox::Post(PointReceive& receive, uint64_t slot, bool first) {
  std::list<PointReceive*>& queue = receives_[slot];
  queue.insert(first ? queue.begin() : queue.end(), &receive);
}

void Mailbox::Unpost(PointReceive& receive, uint64_t slot) {
  Extract(receives_, slot, [&](const PointReceive* other) { return other == &receive; });
}

void Mailbox::Forget(Message& message) {
  Extract(messages_, message.header.slot, [&](const Message* other) { return other == &message; });
}

void Mailbox::DropAfter(const Message& message, const Failure& why) {
  std::list<Message*>& queue = messages_.at(message.header.slot);
  for (auto later = std::next(std::ranges::find(queue, &message)); later != queue.end();) {
    if ((*later)->pair != message.pair) {
      ++later;
      continue;
    }
    message.pair->inbox().Drop(**later, why);
    later = queue.erase(later);
  }
}

void Mailbox::DropAll(const Failure& why) {
  for (const auto& [slot, queue] : std::exchange(messages_, {})) {
    for (Message* message : queue) message->pair->inbox().Drop(*message, why);
  }
}

}  // namespace allranks

#include "channels/point_to_point.h"

#include <algorithm>
#include <new>
#include <utility>

#include "channels/channel.h"
#include "channels/context.h"
#include "progress/engine.h"

namespace allranks {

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
  GiveUp(timeout);
}

void PointWork::Cancel(const std::string& reason) {
  Context& context = channel_->context();
  GiveUp(context.Blame(FailureKind::kCancelled, context.rank(), reason));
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

void PointSend::GiveUp(const Failure& why) { send_.FinishIfPastRecall() ? Succeed() : Fail(why); }

void PointSend::OnPeerEnded(int rank, const Failure& why) {
  if (rank == peers_[0]) Fail(why);
}

void PointSend::Withdraw(const Failure& why) {
  Delist();
  send_.Withdraw(why);
}

PointReceive::PointReceive(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> sources,
                           uint64_t slot, const allranks_memory& memory, bool unsized)
    : PointWork(engine, std::move(channel), std::move(sources), slot),
      receive_{this, 0, unsized ? allranks_memory{} : memory},
      room_(memory.size),
      unsized_(unsized) {
  receives = true;
}

void PointReceive::Begin() {
  channel_->mailbox().Seek(*this);
  if (posted) FailIfHopeless();
  if (posted && peers_.size() == 1) channel_->context().pair(peers_[0]).inbox().Await(receive_);
}

std::optional<Failure> PointReceive::MakeRoom(const Message& offered) {
  if (HasRoomFor(offered)) return std::nullopt;
  const int self = channel_->context().rank();
  if (unsized_) {
    message.reset(offered.size <= room_ ? new (std::nothrow) uint8_t[offered.size] : nullptr);
    receive_.memory = {message.get(), offered.size};
    if (message != nullptr) return std::nullopt;
  }
  const std::string sent =
      "rank " + std::to_string(sender_) + " sent " + std::to_string(offered.size) + " bytes";
  if (unsized_)
    return Failure{FailureKind::kResources, self, {{self}}, sent + ", and there is no memory for them"};
  return Failure{FailureKind::kMismatch,
                 self,
                 {{sender_}, {self}},
                 sent + ", but the receive has room for " + std::to_string(room_)};
}

void PointReceive::Take(Message& taken) {
  sender_ = taken.pair->rank();
  const std::optional<Failure> refusal = MakeRoom(taken);
  if (!refusal) return taken.pair->inbox().Attach(taken, receive_);
  taken.pair->inbox().Drop(taken, *refusal);
  Fail(*refusal);
  channel_->mailbox().PopFirst(slot_, sender_);
}

// With no memory to leave the message in, the only way not to lose it is to finish receiving it.
void PointReceive::GiveUp(const Failure& why) {
  Message* taken = receive_.message;
  try {
    if (taken != nullptr && (taken->accepted || taken->fetching)) engine_.messages().Hold(*taken);
  } catch (const std::bad_alloc&) {
    given_up_ = std::make_unique<Failure>(why);
    return;
  }
  Fail(why);
}

void PointReceive::OnReceived(Receive&, int rank, uint64_t length) {
  source = channel_->RankInChannel(rank);
  size = length;
  Succeed();
  channel_->mailbox().PopFirst(slot_, rank);
}

void PointReceive::OnMessageCancelled(const Failure& why, bool goes_on) {
  const int sender = sender_;
  goes_on&& given_up_ == nullptr ? Begin() : Fail(goes_on ? *given_up_ : why);
  channel_->mailbox().Serve(slot_, sender);
}

void PointReceive::OnPeerEnded(int rank, const Failure&) {
  if (posted && (peers_.empty() || std::ranges::count(peers_, rank) > 0)) FailIfHopeless();
}

void PointReceive::FailIfHopeless() {
  std::optional<Failure> last;
  bool hope = false;
  for (const int rank : peers_.empty() ? channel_->ranks() : peers_) {
    if (peers_.empty() && rank == channel_->context().rank()) continue;
    const std::optional<Failure> end = channel_->EndOf(rank);
    if (!end || channel_->mailbox().Holds(slot_, rank)) {
      hope = true;
    } else if (end->IsLoss()) {
      return Fail(*end);
    } else {
      last = end;
    }
  }
  if (!hope && last) Fail(*last);
}

void PointReceive::Withdraw(const Failure&) {
  Delist();
  if (posted) channel_->mailbox().Unpost(*this);
  if (receive_.pair == nullptr) return;
  // A channel that has failed drops all its messages next.
  const bool keep = !channel_->failure();
  Message* left = receive_.pair->inbox().Detach(receive_, keep);
  if (left != nullptr && keep) channel_->mailbox().Return(*left);
}

}  // namespace allranks

// A channel's order of collectives and the routing of its messages. Its failures are in channel_failure.cc.
#include "channels/channel.h"

#include <algorithm>
#include <utility>

#include "channels/context.h"

namespace allranks {

int Channel::RankInChannel(int rank) const {
  return is_open() ? ranks_in_channel_[static_cast<size_t>(rank)] : -1;
}

void Channel::Open(std::vector<int> ranks) {
  ranks_ = std::move(ranks);
  ranks_in_channel_.assign(static_cast<size_t>(context_.size()), -1);
  for (size_t i = 0; i < ranks_.size(); i++)
    ranks_in_channel_[static_cast<size_t>(ranks_[i])] = static_cast<int>(i);
  for (const auto& [rank, why] : context_.losses()) OnLoss(rank, why);
}

void Channel::Close() {
  if (std::exchange(closed_, true)) return;
  const Failure closed{FailureKind::kClosed, context_.rank()};
  FailHere(closed, 0);
  failure_ = closed;
  workspace_.reset();
}

uint64_t Channel::Widen(uint32_t sequence) const {
  const int64_t ahead = static_cast<int32_t>(sequence - static_cast<uint32_t>(finished_));
  return static_cast<uint64_t>(std::max<int64_t>(static_cast<int64_t>(finished_) + ahead, 0));
}

std::optional<Signature> Channel::CallAt(uint64_t sequence) const {
  if (sequence < finished_) {
    return finished_ - sequence <= kHistory ? std::optional(history_[sequence % kHistory]) : std::nullopt;
  }
  const uint64_t place = sequence - finished_;
  return place < queue_.size() ? std::optional(queue_[place]->signature()) : std::nullopt;
}

Workspace& Channel::workspace() {
  if (!workspace_) workspace_ = std::make_unique<Workspace>();
  return *workspace_;
}

Message* Channel::FindEarly(const Pair& pair, const Header& header) const {
  for (Message* message : early_) {
    const Header& theirs = message->header;
    if (message->pair == &pair && theirs.sequence == header.sequence && theirs.slot == header.slot)
      return message;
  }
  return nullptr;
}

void Channel::DropEarly(Message& message) {
  std::erase(early_, &message);
  message.pair->inbox().Free(message);
}

bool Channel::CountInline(const Signature& signature) {
  for (const Message* message : early_) {
    if (message->header.sequence == static_cast<uint32_t>(finished_)) return false;
  }
  entered_++;
  history_[finished_++ % kHistory] = last_call_ = signature;
  return true;
}

void Channel::Enter(Collective& collective) {
  if (entered_ >= failing_from_) return collective.Fail(*failure_);
  collective.clock = &context_;
  collective.sequence = entered_++;
  last_call_ = collective.signature();
  queue_.push_back(&collective);
  const auto differs = [&](const Message* message) {
    return Widen(message->header.sequence) == collective.sequence && message->header.signature != last_call_;
  };
  if (const auto found = std::ranges::find_if(early_, differs); found != early_.end()) {
    Message& message = **found;
    early_.erase(found);
    return Mismatch(message, collective.sequence, last_call_, "");
  }
  if (!left_.empty()) FailIfDeserted();
  if (queue_.size() == 1 && !collective.ended()) RunNext();
}

void Channel::RunNext() {
  if (queue_.empty()) return;
  queue_.front()->Run(workspace_ ? std::move(workspace_) : std::make_unique<Workspace>());
}

void Channel::OnFinished(std::unique_ptr<Workspace> workspace) {
  const Signature signature = queue_.front()->signature();
  queue_.pop_front();
  history_[finished_++ % kHistory] = signature;
  workspace_ = std::move(workspace);
  RunNext();
}

void Channel::OfferEarlyMessages() {
  Collective* collective = running();
  // Taking a message can fail the channel, which empties the list.
  for (size_t i = 0; i < early_.size() && !collective->ended();) {
    Message* message = early_[i];
    if (message->header.sequence != static_cast<uint32_t>(finished_) || !collective->IsDue(*message)) {
      i++;
      continue;
    }
    early_.erase(early_.begin() + static_cast<ptrdiff_t>(i));
    collective->Take(*message);
  }
}

void Channel::Route(Message& message) {
  Inbox& inbox = message.pair->inbox();
  if (message.header.purpose == Purpose::kPoint) {
    if (failure_) return inbox.Drop(message, failure_->ForPeer());
    return mailbox_.Deliver(message);
  }

  const uint64_t sequence = Widen(message.header.sequence);
  if (sequence >= failing_from_) return inbox.Drop(message, failure_->ForPeer());
  const std::optional<Signature> mine = CallAt(sequence);
  if (mine && *mine != message.header.signature) return Mismatch(message, sequence, mine, "");
  if (sequence < finished_)
    return Mismatch(message, sequence, mine, "a message came after the operation's end");
  Collective* collective = running();
  if (sequence == finished_ && collective != nullptr && collective->IsDue(message))
    return collective->Take(message);
  message.keeper = this;
  early_.push_back(&message);
}

void Channel::Forget(Message& message, bool) {
  std::erase(early_, &message);
  if (Collective* collective = running()) collective->Forget(message);
}

Header Channel::StatusHeader() const {
  return {.kind = FrameKind::kStatus, .channel = id_, .signature = last_call_};
}

}  // namespace allranks

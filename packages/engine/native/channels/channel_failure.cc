// How a channel finds out that it cannot go on, and who is at fault.
#include <algorithm>
#include <bit>
#include <utility>

#include "channels/channel.h"
#include "channels/context.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// A rank that dies right after a collective has done its part, so the others get this long to finish it.
constexpr Time kGrace = 300 * kMillisecond;
// Engines answer within a millisecond or two, if they get a core. One that has not answered by then is
// blamed.
constexpr Time kInquiryTime = 3 * kSecond;

}  // namespace

std::optional<Failure> Channel::EndOf(int rank) const {
  if (const Failure* end = context_.pair(rank).end()) return *end;
  if (!left_.contains(rank)) return std::nullopt;
  return context_.Blame(FailureKind::kLeft, rank, "it closed the group");
}

bool Channel::FailHere(const Failure& why, uint64_t sequence) {
  if (sequence >= failing_from_) return false;
  failing_from_ = sequence;
  // What follows from the loss of a rank is put down to that loss.
  if (!failure_ || !failure_->IsLoss()) failure_ = why;
  const Failure failure = *failure_;

  const Failure for_peers = failure.ForPeer();
  std::erase_if(early_, [&](Message* message) {
    if (Widen(message->header.sequence) < sequence) return false;
    message->pair->inbox().Drop(*message, for_peers);
    return true;
  });
  const auto first = std::ranges::lower_bound(queue_, sequence, {}, &Collective::sequence);
  const std::vector<Collective*> doomed(first, queue_.end());
  queue_.erase(first, queue_.end());
  for (Collective* collective : doomed) collective->Fail(failure);

  while (!mailbox_.pending.empty()) mailbox_.pending.front()->Fail(failure);
  mailbox_.DropAll(for_peers);
  return true;
}

bool Channel::FailForAll(const Failure& why, uint64_t sequence) {
  if (id_ == kLowLevel || !FailHere(why, sequence)) return false;
  if (failure_->IsLoss() && !queue_.empty()) grace_ends_ = std::min(grace_ends_, Now() + kGrace);
  if (failure_->kind == FailureKind::kExpelled) return false;
  WriteNotice(sequence);
  return true;
}

void Channel::WriteNotice(uint64_t sequence) {
  notice_ = {{.kind = FrameKind::kNotice, .channel = id_, .slot = sequence}, failure_->ForPeer().Encode()};
}

void Channel::Fail(const Failure& why, uint64_t sequence) {
  if (FailForAll(why, sequence)) context_.AnnounceFailure(*this);
}

void Channel::OnNotice(const Failure& why, uint64_t sequence) {
  if (FailForAll(why, sequence)) context_.PassOnFailure(*this);
}

void Channel::Abort(const std::string& reason, uint64_t sequence) {
  if (closed_) return;
  Fail(context_.Blame(FailureKind::kAborted, context_.rank(), reason), sequence);
  // A loss has come first. A member whose group lacks that rank must hear of it before this one leaves.
  if (!notice_ && failure_ && failure_->IsLoss() && failure_->kind != FailureKind::kExpelled)
    WriteNotice(failing_from_);
}

Failure Channel::Difference(int rank, const Header& theirs, uint64_t sequence,
                            const std::optional<Signature>& mine) const {
  Failure mismatch{FailureKind::kMismatch, context_.rank()};
  mismatch.ranks = {{context_.rank(), std::nullopt, mine}, {rank, std::nullopt, theirs.signature}};
  std::ranges::sort(mismatch.ranks, {}, &RankReport::rank);
  mismatch.sequence = sequence;
  return mismatch;
}

void Channel::Mismatch(Message& message, uint64_t sequence, const std::optional<Signature>& mine,
                       std::string detail) {
  Failure mismatch = Difference(message.pair->rank(), message.header, sequence, mine);
  mismatch.detail = std::move(detail);
  message.pair->inbox().Drop(message, mismatch);
  Fail(mismatch, sequence);
}

// Ranks that made different calls may only wait for each other, so that no message shows the difference.
void Channel::ProbeIfStuck() {
  const Collective* collective = running();
  if (collective == nullptr) return;
  const std::pair seen{collective->sequence, collective->steps_done()};
  stuck_ticks_ = std::exchange(last_seen_, seen) == seen ? stuck_ticks_ + 1 : 0;
  if (!std::has_single_bit(static_cast<unsigned>(stuck_ticks_)) && (stuck_ticks_ + 1) % 16 != 0) return;
  for (const int rank : collective->Awaited()) {
    Pair& pair = context_.pair(rank);
    if (!pair.is_open() || pair.outbox().has_output()) continue;
    pair.outbox().Control({.kind = FrameKind::kProbe,
                           .sequence = static_cast<uint32_t>(collective->sequence),
                           .channel = id_,
                           .signature = collective->signature()});
  }
}

void Channel::OnProbe(int rank, const Header& header) {
  const uint64_t sequence = Widen(header.sequence);
  const std::optional<Signature> mine = CallAt(sequence);
  if (mine && *mine != header.signature) Fail(Difference(rank, header, sequence, mine), sequence);
}

void Channel::Inquire(uint64_t sequence) {
  if (inquiry_ && inquiry_->sequence >= finished_) {
    inquiry_->sequence = std::min(inquiry_->sequence, sequence);
    return;
  }
  inquiry_ = {sequence, 0, {}};
  for (const int rank : ranks_) {
    if (rank == context_.rank() || context_.pair(rank).end() != nullptr) continue;
    context_.pair(rank).Connect(Pair::Need::kWatch);
    context_.pair(rank).outbox().Control({.kind = FrameKind::kQuery, .channel = id_});
  }
  OnStatus(context_.rank(), status(), last_call_);
}

void Channel::OnStatus(int rank, const Status& status, const Signature& last) {
  if (!inquiry_ || RankInChannel(rank) < 0) return;
  inquiry_->answers[rank] = {rank, status, status.entered > 0 ? std::optional(last) : std::nullopt};
  if (inquiry_->answers.size() == ranks_.size()) ConcludeInquiry();
}

void Channel::ConcludeInquiry() {
  const Inquiry inquiry = *std::exchange(inquiry_, std::nullopt);
  if (inquiry.sequence < finished_) return;
  Failure timeout{FailureKind::kTimeout, context_.rank()};
  timeout.sequence = inquiry.sequence;
  for (const int rank : ranks_) {
    const auto answer = inquiry.answers.find(rank);
    if (answer == inquiry.answers.end()) {
      timeout.ranks.push_back({rank});
    } else if (answer->second.status->entered <= inquiry.sequence) {
      timeout.ranks.push_back(answer->second);
    }
  }
  Fail(timeout, inquiry.sequence);
}

void Channel::OnLeave(int rank, uint64_t finished) {
  left_.emplace(rank, finished);
  FailIfDeserted();
  TellPending(rank, *EndOf(rank));
}

void Channel::FailIfDeserted() {
  for (const auto& [rank, finished] : left_) {
    if (finished >= entered_ || RankInChannel(rank) < 0) continue;
    const std::string detail = "it closed the group after " + std::to_string(finished) + " collectives";
    if (finished < failing_from_) Fail(context_.Blame(FailureKind::kLeft, rank, detail), finished);
  }
}

void Channel::OnLoss(int rank, const Failure& why) {
  // A rank that has left the channel in good order is no longer its concern.
  if (id_ == kLowLevel || RankInChannel(rank) < 0 || left_.contains(rank)) return;
  // Every member hears of the loss itself, so this is not announced.
  const bool spared = running() != nullptr;
  if (FailHere(why, finished_ + (spared ? 1 : 0)) && spared)
    grace_ends_ = std::min(grace_ends_, Now() + kGrace);
}

void Channel::OnPairGone(int rank, const Failure& why) {
  if (Collective* collective = running(); collective != nullptr && RankInChannel(rank) >= 0) {
    if (std::ranges::binary_search(collective->Awaited(), rank)) Fail(why, collective->sequence);
  }
  TellPending(rank, why);
}

void Channel::TellPending(int rank, const Failure& why) {
  const std::vector<PointWork*> pending(mailbox_.pending.begin(), mailbox_.pending.end());
  for (PointWork* work : pending) work->OnPeerEnded(rank, why);
}

void Channel::Tick(Time now, Time elapsed) {
  if (now >= grace_ends_) {
    grace_ends_ = kNever;
    FailHere(*failure_, 0);
  }
  if (inquiry_) {
    inquiry_->waited += elapsed;
    if (inquiry_->waited >= kInquiryTime) ConcludeInquiry();
  }
  ProbeIfStuck();
}

}  // namespace allranks

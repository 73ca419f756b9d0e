#include "pairs/outbox.h"

#include <algorithm>
#include <utility>

#include "pairs/pair.h"
#include "progress/work.h"

namespace allranks {
namespace {

constexpr size_t kFramesPerWrite = 16;
// An honest peer reads, and credit and offers bound what it can make this end queue well below this.
constexpr size_t kMostFrames = 8 * kMostOffers;

void EraseOne(std::deque<Send*>& sends, Send* send) {
  const auto found = std::ranges::find(sends, send);
  if (found != sends.end()) sends.erase(found);
}

}  // namespace

void Send::Withdraw(const Failure& why) {
  if (stage != Stage::kIdle) pair->outbox().Withdraw(*this, why);
}

Outbox::Frame& Outbox::Push(const Header& header) {
  Frame& frame = frames_.emplace_back(Frame{header});
  frame.header.credit = static_cast<uint32_t>(std::exchange(owed_, 0));
  frame.header.core = CurrentCore();
  pair_.ScheduleFlush();
  return frame;
}

void Outbox::Control(const Header& header, ByteView payload) {
  if (!pair_.accepts_frames()) return;
  if (frames_.size() - first_ > kMostFrames) return pair_.Violation("it sends requests and reads no replies");
  Frame& frame = Push(header);
  frame.header.length = static_cast<uint32_t>(payload.size());
  frame.owned.assign(payload.begin(), payload.end());
  frame.payload = frame.owned.data();
}

void Outbox::Prepend(ByteView verdict) {
  // It rides as the payload of a frame whose header counts as written.
  Frame frame{Header{.length = static_cast<uint32_t>(verdict.size())}, nullptr, nullptr,
              Bytes(verdict.begin(), verdict.end())};
  frame.payload = frame.owned.data();
  frames_.insert(frames_.begin(), std::move(frame));
  written_ = sizeof(Header);
}

void Outbox::Post(Send& send) {
  send.pair = &pair_;
  if (waiting_.empty() && pair_.is_open() && offered_.size() < kMostOffers) return Announce(send);
  send.stage = Send::Stage::kWaiting;
  waiting_.push_back(&send);
  pair_.Demand();
}

void Outbox::AnnounceWaiting() {
  while (!waiting_.empty() && offered_.size() < kMostOffers) {
    Announce(*waiting_.front());
    waiting_.pop_front();
  }
}

void Outbox::Announce(Send& send) {
  const uint64_t size = send.memory.size;
  Link& link = pair_.connection().link();
  if (size <= kLargestEagerMessage && CostOf(size) <= credit_ && !link.ShouldFetch(size)) {
    credit_ -= CostOf(size);
    send.stage = Send::Stage::kFramed;
    Frame& frame = Push(send.header);
    frame.header.kind = FrameKind::kMessage;
    frame.header.length = static_cast<uint32_t>(size);
    frame.payload = static_cast<const uint8_t*>(send.memory.data);
    frame.send = &send;
    return;
  }
  send.stage = Send::Stage::kOffered;
  send.offer = ++last_offer_;
  send.framed = 0;
  offered_.emplace(send.offer, &send);
  if (link.ShouldFetch(size)) send.exposure = Exposure::Make(link, send.memory, ALLRANKS_READ);
  Header header = send.header;
  header.kind = FrameKind::kOffer;
  Control(header, BytesOf(Offer{send.offer, size, send.exposure != nullptr,
                                send.exposure ? send.exposure->key() : allranks_key{}}));
}

void Outbox::CutDataFrame() {
  Send& send = *streaming_.front();
  streaming_.pop_front();
  const uint64_t length = std::min<uint64_t>(send.memory.size - send.framed, kLargestDataFrame);
  Frame& frame =
      Push({.kind = FrameKind::kData, .length = static_cast<uint32_t>(length), .slot = send.offer});
  frame.payload = static_cast<const uint8_t*>(send.memory.data) + send.framed;
  frame.send = &send;
  send.framed += length;
  if (send.framed < send.memory.size) streaming_.push_back(&send);
}

int64_t Outbox::Flush(Connection& connection) {
  if (pair_.is_open()) {
    if (!waiting_.empty()) AnnounceWaiting();
    // One data frame at a time, so that other messages wait for one at most and input is read in between.
    if (first_ == frames_.size() && !streaming_.empty()) CutDataFrame();
  }

  int64_t total = 0;
  while (first_ < frames_.size()) {
    allranks_span spans[2 * kFramesPerWrite];
    size_t count = 0;
    size_t wanted = 0;
    size_t skip = written_;
    const auto add = [&](const void* data, size_t size) {
      const size_t skipped = std::min(skip, size);
      skip -= skipped;
      if (skipped == size) return;
      spans[count++] = {const_cast<uint8_t*>(static_cast<const uint8_t*>(data)) + skipped, size - skipped};
      wanted += size - skipped;
    };
    for (size_t i = first_; i < std::min(frames_.size(), first_ + kFramesPerWrite); i++) {
      add(&frames_[i].header, sizeof(Header));
      add(frames_[i].payload, frames_[i].header.length);
    }
    const int64_t sent = connection.Send({spans, count});
    if (sent < 0) return sent;
    total += sent;
    Retire(static_cast<size_t>(sent));
    if (static_cast<size_t>(sent) < wanted) return total;
  }
  const bool more = !streaming_.empty() || (!waiting_.empty() && offered_.size() < kMostOffers);
  if (more && pair_.is_open()) pair_.FlushAgain();
  return total;
}

void Outbox::Retire(size_t bytes) {
  written_ += bytes;
  while (first_ < frames_.size() && written_ >= sizeof(Header) + frames_[first_].header.length) {
    const Frame& frame = frames_[first_++];
    written_ -= sizeof(Header) + frame.header.length;
    Send* send = frame.send;
    if (send != nullptr && (send->stage == Send::Stage::kFramed || send->framed == send->memory.size)) {
      Release(*send);
      send->work->OnSent(*send);
    }
  }
  if (first_ * 2 >= frames_.size()) {
    frames_.erase(frames_.begin(), frames_.begin() + static_cast<ptrdiff_t>(first_));
    first_ = 0;
  }
}

void Outbox::Release(Send& send) {
  if (send.stage == Send::Stage::kOffered || send.stage == Send::Stage::kStreaming) {
    offered_.erase(send.offer);
    send.exposure.reset();
    if (!waiting_.empty()) pair_.ScheduleFlush();
  }
  send.stage = Send::Stage::kIdle;
}

// Makes sure that nothing here reads the send's memory again.
void Outbox::Detach(Send& send) {
  if (send.stage == Send::Stage::kWaiting) EraseOne(waiting_, &send);
  if (send.stage == Send::Stage::kStreaming) EraseOne(streaming_, &send);
  const bool in_frame = send.stage == Send::Stage::kFramed || send.stage == Send::Stage::kStreaming;
  for (size_t i = first_; in_frame && i < frames_.size(); i++) {
    Frame& frame = frames_[i];
    if (frame.send != &send) continue;
    frame.send = nullptr;
    if (i == first_ && written_ > 0) {  // The peer has seen its start, so it must be finished, from a copy.
      frame.owned.assign(frame.payload, frame.payload + frame.header.length);
      frame.payload = frame.owned.data();
    } else {
      if (frame.header.kind == FrameKind::kMessage) credit_ += CostOf(frame.header.length);
      frame.header = {.kind = FrameKind::kCredit, .credit = frame.header.credit};
    }
    break;
  }
  Release(send);
}

void Outbox::Withdraw(Send& send, const Failure& why) {
  const bool offered = send.stage == Send::Stage::kOffered || send.stage == Send::Stage::kStreaming;
  Detach(send);
  if (offered) Control({.kind = FrameKind::kCancel, .slot = send.offer}, why.Encode());
}

void Outbox::Abandon(std::vector<Work*>& bereft) {
  std::vector<Send*> sends(waiting_.begin(), waiting_.end());
  for (const auto& [offer, send] : offered_) sends.push_back(send);
  for (size_t i = first_; i < frames_.size(); i++) {
    if (frames_[i].send != nullptr) sends.push_back(frames_[i].send);
  }
  waiting_.clear();
  streaming_.clear();
  frames_ = std::vector<Frame>();
  first_ = written_ = 0;
  for (Send* send : sends) {
    Release(*send);
    bereft.push_back(send->work);
  }
}

void Outbox::Owe(uint64_t credit) {
  owed_ += credit;
  if (owed_ >= full_credit_ / 2) Control({.kind = FrameKind::kCredit});
}

bool Outbox::OnCredit(uint64_t credit) {
  credit_ += credit;
  return credit_ <= full_credit_;
}

// An answer to an offer that is not known crossed its withdrawal, and is ignored.

void Outbox::OnAccept(uint64_t offer) {
  const auto found = offered_.find(offer);
  if (found == offered_.end() || found->second->stage != Send::Stage::kOffered) return;
  found->second->stage = Send::Stage::kStreaming;
  found->second->exposure.reset();
  streaming_.push_back(found->second);
  pair_.ScheduleFlush();
}

uint64_t Outbox::OnFetched(uint64_t offer) {
  const auto found = offered_.find(offer);
  if (found == offered_.end() || found->second->stage != Send::Stage::kOffered) return 0;
  Send& send = *found->second;
  Release(send);
  send.work->OnSent(send);
  return send.memory.size;
}

void Outbox::OnRefuse(uint64_t offer, const Failure& why) {
  const auto found = offered_.find(offer);
  if (found == offered_.end()) return;
  Send& send = *found->second;
  Detach(send);
  send.work->OnTransferFailed(why);
}

}  // namespace allranks

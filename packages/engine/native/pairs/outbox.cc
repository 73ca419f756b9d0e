#include "pairs/outbox.h"

#include <algorithm>
#include <utility>

#include "pairs/pair.h"
#include "progress/work.h"

namespace allranks {
namespace {

constexpr size_t kFramesPerWrite = 16;
// An honest peer reads, and credit and offers bound what it can make this end queue well below this.
constexpr size_t kMostFrames = 2 * kMostOffers[0] + 8 * kMostOffers[1];

}  // namespace

void Send::Withdraw(const Failure& why) {
  if (stage != Stage::kIdle) pair->outbox().Withdraw(*this, why);
}

bool Send::FinishIfPastRecall() { return stage != Stage::kIdle && pair->outbox().FinishIfPastRecall(*this); }

Outbox::Frame& Outbox::Push(const Header& header) {
  Frame& frame = frames_.emplace_back(Frame{header});
  frame.header.credit = static_cast<uint32_t>(std::exchange(owed_, 0));
  frame.header.core = CurrentCore();
  pair_.ScheduleFlush();
  return frame;
}

// The payload is the send's next bytes.
void Outbox::PushFor(Send& send, const Header& header) {
  send.frame = erased_ + frames_.size();
  Frame& frame = Push(header);
  frame.payload = static_cast<const uint8_t*>(send.memory.data) + send.framed;
  frame.send = &send;
  send.framed += header.length;
}

// A send has at most one frame that is not yet written.
Outbox::Frame* Outbox::FrameOf(const Send& send) {
  const uint64_t index = send.frame - erased_;
  return index >= first_ && index < frames_.size() && frames_[index].send == &send ? &frames_[index]
                                                                                   : nullptr;
}

SendQueue* Outbox::Find(const SendQueue::Key& key) {
  const auto found = queues_.find(key);
  return found != queues_.end() ? &found->second : nullptr;
}

void Outbox::Control(const Header& header, ByteView payload) {
  if (!pair_.accepts_frames()) return;
  if (frames_.size() - first_ > kMostFrames) return pair_.Violation("it sends requests and reads no replies");
  Frame& frame = Push(header);
  frame.header.length = static_cast<uint32_t>(payload.size());
  frame.owned.assign(payload.begin(), payload.end());
  frame.payload = frame.owned.data();
}

Bytes Outbox::ControlFrames() const {
  Bytes bytes;
  for (const Frame& frame : frames_) {
    Append(bytes, BytesOf(frame.header));
    Append(bytes, frame.owned);
  }
  return bytes;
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
  send.framed = 0;
  const SendQueue::Key key = SendQueue::KeyOf(send);
  const SendQueue* known = Find(key);
  const bool first = known == nullptr || known->waiting.empty();
  if (first && pair_.is_open() && Announce(send, known != nullptr)) return;
  SendQueue& queue = queues_[key];
  send.stage = Send::Stage::kWaiting;
  send.place = queue.waiting.insert(queue.waiting.end(), &send);
  if (first && queue.offers == 0) ready_.push_back(key);
  pair_.Demand();
}

int64_t Outbox::SendNow(Connection& connection, Header header, const uint8_t* payload) {
  const uint64_t cost = CostOf(header.length);
  if (!credit_.Take(header.kind, header.channel, cost)) return 0;
  const int64_t sent = WriteNow(connection, header, payload);
  if (sent <= 0) credit_.Give(header.kind, header.channel, cost);
  return sent;
}

int64_t Outbox::LendNow(Connection& connection, Header header, const allranks_memory& memory,
                        InlineLoan& loan) {
  // So the few loans of one run stay far below the limit on offers.
  if (offers_[OfferClassOf(header.purpose)] > 0) return 0;
  std::unique_ptr<Exposure> exposure = Exposure::Lend(connection, memory);
  if (!exposure) return 0;
  const Offer offer{++last_offer_, memory.size, Offer::kBorrow, exposure->key()};
  header.kind = FrameKind::kOffer;
  header.length = sizeof offer;
  const int64_t sent = WriteNow(connection, header, BytesOf(offer).data());
  if (sent <= 0) return sent;
  loan.offer = offer.id;
  loan.exposure = std::move(exposure);
  return sent;
}

void Outbox::TakeOver(Send& send, InlineLoan loan) {
  send.pair = &pair_;
  send.framed = 0;
  send.exposure = std::move(loan.exposure);
  ListOffer(send, loan.offer);
  pair_.Watch();
}

int64_t Outbox::WriteNow(Connection& connection, Header header, const uint8_t* payload) {
  if (has_output()) return 0;
  header.credit = static_cast<uint32_t>(owed_);
  header.core = CurrentCore();
  const allranks_span spans[] = {{&header, sizeof header}, {const_cast<uint8_t*>(payload), header.length}};
  const int64_t sent = connection.Send(std::span(spans).first(header.length > 0 ? 2 : 1));
  if (sent <= 0) return sent;
  owed_ = 0;
  if (static_cast<size_t>(sent) < sizeof header + header.length) {
    Frame& frame =
        frames_.emplace_back(Frame{header, nullptr, nullptr, Bytes(payload, payload + header.length)});
    frame.payload = frame.owned.data();
    written_ = static_cast<size_t>(sent);
    pair_.ScheduleFlush();
  }
  return sent;
}

std::deque<SendQueue::Key>* Outbox::Announceable() {
  if (!ready_.empty()) return &ready_;
  for (size_t kind = 0; kind < std::size(starved_); kind++) {
    if (!starved_[kind].empty() && offers_[kind] < kMostOffers[kind]) return &starved_[kind];
  }
  return nullptr;
}

void Outbox::AnnounceWaiting() {
  while (std::deque<SendQueue::Key>* keys = Announceable()) {
    const SendQueue::Key key = keys->front();
    keys->pop_front();
    SendQueue* queue = Find(key);
    if (queue == nullptr) continue;
    while (!queue->waiting.empty() && Announce(*queue->waiting.front(), queue->offers > 0)) {
      queue->waiting.pop_front();
    }
    // A queue with an offer out is looked at again when that ends.
    if (queue->offers > 0) continue;
    if (queue->waiting.empty()) {
      queues_.erase(key);
    } else {
      starved_[OfferClassOf(std::get<Purpose>(key))].push_back(key);
    }
  }
}

bool Outbox::Announce(Send& send, bool behind_offer) {
  const uint64_t size = send.memory.size;
  const bool point = send.header.purpose == Purpose::kPoint;
  Link& link = pair_.connection().link();
  Header header = send.header;
  // A user's send that can go at once must not wait for its receive.
  const bool lends =
      size >= kShortestLoan && (point ? size > kLargestEagerMessage : header.purpose == Purpose::kCollective);
  std::unique_ptr<Exposure> loan = lends ? Exposure::Lend(pair_.connection(), send.memory) : nullptr;
  if (!loan && size <= kLargestEagerMessage && !link.ShouldFetch(size)) {
    for (const FrameKind whole : {FrameKind::kMessage, FrameKind::kReserved}) {
      if (!credit_.Take(whole, header.channel, CostOf(size))) continue;
      header.kind = whole;
      header.length = static_cast<uint32_t>(size);
      send.stage = Send::Stage::kFramed;
      PushFor(send, header);
      return true;
    }
    // It cannot be received before the offer ahead of it, and by then there will be credit again.
    if (point && behind_offer && CostOf(size) <= credit_.limit()) return false;
  }
  const size_t kind = OfferClassOf(header.purpose);
  if (offers_[kind] >= kMostOffers[kind]) return false;
  ListOffer(send, ++last_offer_);
  Offer offer{send.offer, size, loan ? Offer::kBorrow : Offer::kNone, {}};
  send.exposure = std::move(loan);
  if (!send.exposure && link.ShouldFetch(size)) {
    send.exposure = Exposure::Make(link, send.memory, ALLRANKS_READ);
    if (send.exposure) offer.use = Offer::kFetch;
  }
  if (send.exposure) offer.key = send.exposure->key();
  header.kind = FrameKind::kOffer;
  Control(header, BytesOf(offer));
  return true;
}

void Outbox::ListOffer(Send& send, uint64_t offer) {
  offers_[OfferClassOf(send.header.purpose)]++;
  send.stage = Send::Stage::kOffered;
  send.offer = offer;
  offered_.emplace(offer, &send);
  queues_[SendQueue::KeyOf(send)].offers++;
}

void Outbox::Stream(Send& send) {
  const SendQueue::Key key = SendQueue::KeyOf(send);
  SendQueue& queue = queues_.at(key);
  send.stage = Send::Stage::kStreaming;
  send.exposure.reset();
  send.place = queue.accepted.insert(queue.accepted.end(), &send);
  if (queue.accepted.size() == 1) streaming_.push_back(key);
  pair_.ScheduleFlush();
}

void Outbox::CutDataFrame() {
  const SendQueue::Key key = streaming_.front();
  streaming_.pop_front();
  SendQueue* queue = Find(key);
  if (queue == nullptr || queue->accepted.empty()) return;
  Send& send = *queue->accepted.front();
  const uint64_t length = std::min<uint64_t>(send.memory.size - send.framed, kLargestDataFrame);
  PushFor(send, {.kind = FrameKind::kData, .length = static_cast<uint32_t>(length), .slot = send.offer});
  if (send.framed == send.memory.size) {
    queue->accepted.pop_front();
    send.stage = Send::Stage::kEnding;
  }
  if (!queue->accepted.empty()) streaming_.push_back(key);
}

int64_t Outbox::Flush(Connection& connection) {
  if (pair_.is_open()) {
    AnnounceWaiting();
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
  if ((!streaming_.empty() || Announceable() != nullptr) && pair_.is_open()) pair_.FlushAgain();
  return total;
}

void Outbox::Retire(size_t bytes) {
  written_ += bytes;
  while (first_ < frames_.size() && written_ >= sizeof(Header) + frames_[first_].header.length) {
    const Frame& frame = frames_[first_++];
    written_ -= sizeof(Header) + frame.header.length;
    Send* send = frame.send;
    if (send != nullptr && send->framed == send->memory.size) {
      Release(*send);
      send->work->OnSent(*send);
    }
  }
  if (first_ * 2 >= frames_.size()) {
    frames_.erase(frames_.begin(), frames_.begin() + static_cast<ptrdiff_t>(first_));
    erased_ += std::exchange(first_, 0);
  }
}

void Outbox::Release(Send& send) {
  const Send::Stage stage = std::exchange(send.stage, Send::Stage::kIdle);
  if (stage == Send::Stage::kFramed) return;
  const SendQueue::Key key = SendQueue::KeyOf(send);
  SendQueue& queue = queues_.at(key);
  if (stage == Send::Stage::kStreaming) queue.accepted.erase(send.place);
  if (stage == Send::Stage::kWaiting) {
    queue.waiting.erase(send.place);
  } else {
    queue.offers--;
    offers_[OfferClassOf(send.header.purpose)]--;
    offered_.erase(send.offer);
    send.exposure.reset();
  }
  if (!queue.waiting.empty()) {
    ready_.push_back(key);
  } else if (queue.offers == 0) {
    queues_.erase(key);
  }
  if (Announceable() != nullptr) pair_.ScheduleFlush();
}

// Makes sure that nothing here reads the send's memory again.
void Outbox::Detach(Send& send) {
  if (Frame* frame = FrameOf(send)) {
    const Header header = frame->header;
    frame->send = nullptr;
    if (frame == &frames_[first_] && written_ > 0) {
      // The peer has seen its start, so it must be finished, from a copy.
      frame->owned.assign(frame->payload, frame->payload + header.length);
      frame->payload = frame->owned.data();
    } else {
      if (IsWholeMessage(header.kind)) credit_.Give(header.kind, header.channel, CostOf(header.length));
      frame->header = {.kind = FrameKind::kCredit, .credit = header.credit};
    }
  }
  Release(send);
}

void Outbox::Withdraw(Send& send, const Failure& why) {
  const bool offered = send.stage >= Send::Stage::kOffered;
  Detach(send);
  if (offered) Control({.kind = FrameKind::kCancel, .slot = send.offer}, why.Encode());
}

bool Outbox::FinishIfPastRecall(Send& send) {
  const bool begun = written_ > 0 && frames_[first_].send == &send;
  if (!begun || send.framed < send.memory.size) return false;
  Detach(send);
  return true;
}

void Outbox::Abandon(std::vector<Work*>& bereft) {
  const auto drop = [&](Send* send) {
    if (send == nullptr || std::exchange(send->stage, Send::Stage::kIdle) == Send::Stage::kIdle) return;
    send->exposure.reset();
    bereft.push_back(send->work);
  };
  for (const auto& [key, queue] : std::exchange(queues_, {})) std::ranges::for_each(queue.waiting, drop);
  for (const auto& [offer, send] : std::exchange(offered_, {})) drop(send);
  for (size_t i = first_; i < frames_.size(); i++) drop(frames_[i].send);
  ready_ = starved_[0] = starved_[1] = streaming_ = {};
  frames_ = std::vector<Frame>();
  first_ = written_ = 0;
}

void Outbox::Owe(uint64_t credit) {
  owed_ += credit;
  if (owed_ >= credit_.limit() / 2) Control({.kind = FrameKind::kCredit});
}

// An answer to an offer that is not known crossed its withdrawal, and is ignored.

void Outbox::OnAccept(uint64_t offer) {
  const auto found = offered_.find(offer);
  if (found != offered_.end() && found->second->stage == Send::Stage::kOffered) Stream(*found->second);
}

uint64_t Outbox::OnFetched(uint64_t offer) {
  const auto found = offered_.find(offer);
  if (found == offered_.end() || found->second->stage != Send::Stage::kOffered) return 0;
  Send& send = *found->second;
  const uint64_t size = send.memory.size;
  if (send.header.purpose == Purpose::kPoint) {
    send.framed = size;
    Stream(send);
  } else {
    Release(send);
    send.work->OnSent(send);
  }
  return size;
}

void Outbox::OnRefuse(uint64_t offer, const Failure& why) {
  const auto found = offered_.find(offer);
  if (found == offered_.end()) return;
  Send& send = *found->second;
  Detach(send);
  send.work->OnTransferFailed(why);
}

}  // namespace allranks

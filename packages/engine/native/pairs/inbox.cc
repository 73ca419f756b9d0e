#include "pairs/inbox.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "channels/channel.h"
#include "channels/context.h"
#include "pairs/pair.h"
#include "progress/engine.h"
#include "progress/work.h"

namespace allranks {
namespace {

// From this size on, a second system call costs less than a second copy.
constexpr size_t kBulkReceive = 16 << 10;
// A long loan is read in slices, so that the links are served in between.
constexpr uint64_t kLoanSlice = 512 << 10;

// Whether the sender has told its program that the message was not sent, so that later ones may take its
// place. Buffers report a failure only to a wait, which a program that closes may never make.
bool IsWithdrawal(const Message& message, const Failure& why) {
  const bool in_group =
      message.header.purpose == Purpose::kPoint && message.header.channel != Channel::kLowLevel;
  return why.kind == FailureKind::kCancelled || (why.kind == FailureKind::kLeft && in_group);
}

}  // namespace

void Receive::Withdraw(const Failure& why) {
  if (pair != nullptr) pair->inbox().Withdraw(*this, why);
}

bool Inbox::in_stream() const {
  return std::ranges::any_of(offers_, [](const auto& offer) { return offer.second->accepted; });
}

void Inbox::Await(Receive& receive) {
  if (receive.pair != nullptr) return;
  pair_.Demand();
  receive.pair = &pair_;
  awaiting_++;
  receive.bulk = receive.kernel == nullptr && receive.memory.size >= kBulkReceive;
  if (receive.bulk) awaiting_bulk_++;
  pair_.Watch();
}

void Inbox::Unawait(Receive& receive) {
  receive.pair = nullptr;
  receive.message = nullptr;
  awaiting_--;
  if (receive.bulk) awaiting_bulk_--;
}

void Inbox::Attach(Message& message, Receive& receive) {
  Await(receive);
  receive.message = &message;
  message.target = &receive;
  if (!message.diverted) Land(message, 0, {message.held.get(), message.arrived});
  if (message.complete) return Finish(message);
  if (message.offer.id == 0 || message.accepted || message.fetching || Borrow(message)) return;

  const bool fetch = message.offer.use == Offer::kFetch && message.size > 0 && receive.kernel == nullptr &&
                     receive.may_fetch && pair_.is_open() && pair_.connection().link().can_fetch();
  if (!fetch) return Accept(message);
  message.fetching = true;
  allranks_memory local = receive.memory;
  local.size = message.size;
  receive.work->Hold();
  pair_.connection().Get(local, message.offer.key, 0,
                         [this, work = receive.work, offer = message.offer.id, local](int status) {
                           OnFetchEnd(offer, local.data, status);
                           work->Unhold();
                         });
  // A link reports on a fetch only when all of it is served, and asking this pair alone would not do that.
  pair_.engine().SweepSoon();
}

void Inbox::OnFetchEnd(uint64_t offer, const void* fetched, int status) {
  const auto found = offers_.find(offer);
  if (found == offers_.end()) return;
  Message& message = *found->second;
  message.fetching = false;
  if (message.withdrawn)
    return Cancel(message, pair_.context().Blame(FailureKind::kCancelled, pair_.rank(), ""));
  // If the key is dead, the sender's cancellation is on its way. If the connection is, the pair will notice.
  if (status != 0) return Accept(message);
  message.arrived = message.size;
  if (message.diverted) kit::copy(pair_.engine().messages().Hold(message), fetched, message.size);
  OnRead(message);
}

bool Inbox::Borrow(Message& message) {
  if (message.offer.use != Offer::kBorrow || message.size == 0 || !pair_.is_open()) return false;
  if (std::exchange(message.borrowed, true)) return true;
  borrowed_.push_back(&message);
  pair_.engine().ScheduleReading(pair_);
  return true;
}

// A loan that is recalled while it is read stays as it is: word of its sender's failure is on the way.
uint64_t Inbox::ReadLoan() {
  Message& message = *borrowed_.front();
  Connection& connection = pair_.connection();
  const uint8_t* const lent = connection.Borrow(message.offer.key, message.size);
  if (lent == nullptr) {
    std::erase(borrowed_, &message);
    if (message.arrived == 0) Accept(message);
    return 0;
  }
  const uint64_t slice = std::min(message.size - message.arrived, kLoanSlice);
  Deliver(message, {lent + message.arrived, slice});
  if (message.arrived < message.size) return slice;
  std::erase(borrowed_, &message);
  if (connection.Borrow(message.offer.key, message.size) != nullptr) OnRead(message);
  return slice;
}

bool Inbox::BorrowNow(Message& message, const Destination& destination) {
  if (message.offer.use != Offer::kBorrow) return false;
  Connection& connection = pair_.connection();
  const uint8_t* const lent = connection.Borrow(message.offer.key, message.size);
  if (lent == nullptr) return false;
  message.borrowed = true;  // So a receive that takes it after a recall neither reads nor accepts it.
  destination.kernel != nullptr ? destination.Fill(lent, message.size)
                                : copier_.copy(destination.target, lent, message.size);
  return connection.Borrow(message.offer.key, message.size) != nullptr;
}

void Inbox::OnRead(Message& message) {
  pair_.CountFetched(message.size);
  pair_.outbox().Control({.kind = FrameKind::kFetched, .slot = message.offer.id});
  if (message.header.purpose != Purpose::kPoint) return Complete(message);
  // The sender may be withdrawing it this moment, and only one end can decide. So its word is awaited.
  message.accepted = true;
}

void Inbox::Accept(Message& message) {
  message.accepted = true;
  pair_.outbox().Control({.kind = FrameKind::kAccept, .slot = message.offer.id});
}

void Inbox::Prefetch(Message& message) {
  if (message.offer.id != 0 && !message.accepted && !Borrow(message)) Accept(message);
}

void Inbox::Drop(Message& message, const Failure& why) {
  if (message.offer.id != 0 && !message.complete) {
    pair_.outbox().Control({.kind = FrameKind::kRefuse, .slot = message.offer.id}, why.Encode());
  }
  Free(message);
}

void Inbox::Withdraw(Receive& receive, const Failure& why) {
  if (Message* message = Detach(receive, false)) Drop(*message, why);
}

Message* Inbox::Detach(Receive& receive, bool keep) {
  Message* message = receive.message;
  Unawait(receive);
  if (message == nullptr) return nullptr;
  message->target = nullptr;
  if (keep && !message->diverted && (message->arrived > 0 || message->fetching)) {
    kit::copy(pair_.engine().messages().Hold(*message), receive.memory.data, message->arrived);
    message->diverted = true;
  }
  return message;
}

Message& Inbox::NewMessage(const Header& header, uint64_t size) {
  Message& message = pair_.engine().messages().Take();
  message.pair = &pair_;
  message.header = header;
  message.size = size;
  return message;
}

void Inbox::Free(Message& message) {
  if (current_ == &message) current_ = nullptr;
  if (message.borrowed) std::erase(borrowed_, &message);
  if (message.offer.id != 0) {
    if (!message.complete) Unlist(message);
  } else {
    Repay(message.header);
  }
  pair_.engine().messages().Give(message);
}

void Inbox::Unlist(const Message& message) {
  offers_.erase(message.offer.id);
  if (!message.withdrawn) offered_[OfferClassOf(message.header.purpose)]--;
}

void Inbox::Repay(const Header& header) {
  const uint64_t cost = CostOf(header.length);
  credit_.Give(header.kind, header.channel, cost);
  if (header.kind == FrameKind::kMessage) return pair_.outbox().Owe(cost);
  if ((refills_[header.channel] += cost) >= kSmallReserve / 8) Refill();
}

void Inbox::Refill() {
  if (refills_.empty()) return;
  for (const auto& [channel, amount] : std::exchange(refills_, {})) {
    pair_.outbox().Control({.kind = FrameKind::kRefill, .channel = channel, .slot = amount});
  }
}

void Inbox::Finish(Message& message) {
  Receive& receive = *message.target;
  const uint64_t size = message.size;
  if (message.diverted) Land(message, 0, {message.held.get(), size});
  Unawait(receive);
  Free(message);
  receive.work->OnReceived(receive, pair_.rank(), size);
}

bool Inbox::OnMessage(const Header& header) {
  if (header.length > kLargestEagerMessage) return false;
  if (!credit_.Take(header.kind, header.channel, CostOf(header.length))) return false;
  current_ = &NewMessage(header, header.length);
  pair_.context().Route(*current_);
  return true;
}

bool Inbox::OnPassing(const Header& header) {
  if (!credit_.Take(header.kind, header.channel, CostOf(header.length))) return false;
  Repay(header);
  return true;
}

bool Inbox::OnOffer(const Header& header, const Offer& offer) {
  // A number never comes back, since a fetch that was started under it may outlive its message.
  const size_t kind = OfferClassOf(header.purpose);
  if (offer.id <= last_offer_ || offered_[kind] >= kMostOffers[kind]) return false;
  offered_[kind]++;
  last_offer_ = offer.id;
  Message& message = NewMessage(header, offer.size);
  message.offer = offer;
  offers_.emplace(offer.id, &message);
  pair_.context().Route(message);
  return true;
}

bool Inbox::OnData(const Header& header) {
  const auto found = offers_.find(header.slot);
  if (found == offers_.end()) return true;  // It crossed this end's refusal.
  Message& message = *found->second;
  if (!message.accepted || header.length > message.size - message.arrived) return false;
  current_ = &message;
  return true;
}

void Inbox::OnCancel(uint64_t offer, const Failure& why) {
  const auto found = offers_.find(offer);
  if (found == offers_.end() || found->second->withdrawn) return;
  Message& message = *found->second;
  if (!message.fetching || !IsWithdrawal(message, why)) return Cancel(message, why);
  // The receive will wait for another message, but not while the link still writes to its memory.
  message.withdrawn = true;
  offered_[OfferClassOf(message.header.purpose)]--;
}

void Inbox::Cancel(Message& message, const Failure& why) {
  Receive* receive = message.target;
  const bool withdrawn = IsWithdrawal(message, why);
  if (receive != nullptr) Unawait(*receive);
  if (message.keeper != nullptr) message.keeper->Forget(message, withdrawn);
  Free(message);
  if (receive != nullptr) receive->work->OnMessageCancelled(why, withdrawn);
}

uint8_t* Inbox::Landing() {
  if (current_ == nullptr) return nullptr;
  const Receive* receive = current_->target;
  if (receive == nullptr || current_->diverted)
    return pair_.engine().messages().Hold(*current_) + current_->arrived;
  return receive->kernel == nullptr ? static_cast<uint8_t*>(receive->memory.data) + current_->arrived
                                    : nullptr;
}

void Inbox::Land(Message& message, uint64_t at, ByteView bytes) {
  if (bytes.empty()) return;
  const Receive& receive = *message.target;
  auto* target = static_cast<uint8_t*>(receive.memory.data);
  if (receive.bypasses_cache) return kit::copy_past_cache(target + at, bytes.data(), bytes.size());
  // The lender has often just read this very range, to combine it.
  if (receive.kernel == nullptr && message.borrowed)
    return copier_.copy(target + at, bytes.data(), bytes.size());
  if (receive.kernel == nullptr) return kit::copy(target + at, bytes.data(), bytes.size());

  const size_t element = receive.element_size;
  if (const size_t have = at & (element - 1); have != 0) {
    const size_t more = std::min(element - have, bytes.size());
    std::memcpy(message.split_element + have, bytes.data(), more);
    if (have + more < element) return;
    receive.kernel(target + at - have, receive.operand + at - have, message.split_element, 1);
    at += more;
    bytes = bytes.subspan(more);
  }
  const size_t rest = bytes.size() & (element - 1);
  receive.kernel(target + at, receive.operand + at, bytes.data(), bytes.size() / element);
  if (rest != 0) std::memcpy(message.split_element, bytes.last(rest).data(), rest);
}

void Inbox::Deliver(Message& message, ByteView bytes) {
  if (message.target != nullptr && !message.diverted) {
    Land(message, message.arrived, bytes);
  } else {
    kit::copy(pair_.engine().messages().Hold(message) + message.arrived, bytes.data(), bytes.size());
  }
  message.arrived += bytes.size();
}

void Inbox::OnFrameEnd() {
  Message* message = std::exchange(current_, nullptr);
  if (message != nullptr && message->arrived == message->size) Complete(*message);
}

void Inbox::Complete(Message& message) {
  message.complete = true;
  if (message.offer.id != 0) Unlist(message);
  if (message.target != nullptr) Finish(message);
}

void Inbox::Abandon(std::vector<Work*>& bereft) {
  while (current_ != nullptr || !offers_.empty()) {
    Message& message = current_ != nullptr ? *current_ : *offers_.begin()->second;
    if (message.target != nullptr) {
      bereft.push_back(message.target->work);
      Unawait(*message.target);
    }
    if (message.keeper != nullptr) message.keeper->Forget(message, false);
    Free(message);
  }
}

}  // namespace allranks

// The messages that one pair receives, from their announcement until they have landed. Input is never left
// waiting in the link for want of a receive: it lands, or is held against the sender's credit.
// Only under the engine's lock.
#pragma once

#include <unordered_map>
#include <vector>

#include "allranks/kit/copy.h"
#include "pairs/credit.h"
#include "pairs/transfer.h"
#include "wire/failure.h"

namespace allranks {

class Inbox {
 public:
  Inbox(Pair& pair, uint64_t credit) : pair_(pair), credit_(credit) {}

  // Whether a receive waits for this peer.
  bool busy() const { return awaiting_ > 0; }
  // Whether one of them is large and could be read straight into its array.
  bool awaits_bulk() const { return awaiting_bulk_ > 0; }
  // Whether the peer has yet to finish a message that it was asked for.
  bool in_stream() const;

  // For works and keepers. A receive may await only a pair that has not ended.
  void Await(Receive& receive);
  // The message must fit the receive. Work::OnReceived may be called before this returns.
  void Attach(Message& message, Receive& receive);
  // Has the message sent although no receive is ready for it.
  void Prefetch(Message& message);
  void Drop(Message& message, const Failure& why);
  // For a message that is complete, and of no more use.
  void Free(Message& message);
  // Drops the receive's message too.
  void Withdraw(Receive& receive, const Failure& why);
  // Gives the receive's message, if it has one. With `keep`, all of that is there for another receive.
  Message* Detach(Receive& receive, bool keep);

  // For inline runs: reads all of a message that is lent and has no receive, and says whether that was good.
  bool BorrowNow(Message& message, const Destination& destination);

  // For the frame reader. Those that give a bool say whether the peer kept to the protocol.
  [[nodiscard]] bool OnMessage(const Header& header);
  [[nodiscard]] bool OnOffer(const Header& header, const Offer& offer);
  [[nodiscard]] bool OnData(const Header& header);
  // For a whole message that lands at once.
  [[nodiscard]] bool OnPassing(const Header& header);
  void OnCancel(uint64_t offer, const Failure& why);
  // Where the current frame's payload can be read to directly, or null. Then call Landed, not Deliver.
  uint8_t* Landing();
  void Landed(size_t size) { current_->arrived += size; }
  void Deliver(ByteView bytes) {
    if (current_ != nullptr) Deliver(*current_, bytes);
  }
  void OnFrameEnd();

  // For the engine: lands a slice of what the peer has lent, and gives its size.
  bool has_loans() const { return !borrowed_.empty(); }
  uint64_t ReadLoan();

  // Gives back what has been used of the channels' reserves.
  void Refill();
  // Drops what can no longer be completed, and lists the works that were receiving it.
  void Abandon(std::vector<Work*>& bereft);

 private:
  Message& NewMessage(const Header& header, uint64_t size);
  void Unlist(const Message& message);
  void Accept(Message& message);
  // Says whether the message is lent, and will be read.
  bool Borrow(Message& message);
  void Deliver(Message& message, ByteView bytes);
  // Stores or combines the bytes that belong at `at`. They may start and end inside an element.
  void Land(Message& message, uint64_t at, ByteView bytes);
  void OnRead(Message& message);
  void Complete(Message& message);
  void OnFetchEnd(uint64_t offer, const void* fetched, int status);
  void Cancel(Message& message, const Failure& why);
  void Repay(const Header& header);
  void Finish(Message& message);
  void Unawait(Receive& receive);

  Pair& pair_;
  Credit credit_;
  kit::Copier copier_;
  std::unordered_map<uint64_t, uint64_t> refills_;  // by channel, what is due to its reserve
  size_t awaiting_ = 0;
  size_t awaiting_bulk_ = 0;
  Message* current_ = nullptr;  // whose payload is being read; null if that is to be skipped
  std::unordered_map<uint64_t, Message*> offers_;
  std::vector<Message*> borrowed_;  // being read, in turn
  size_t offered_[2] = {};          // by class, as the sender counts them
  uint64_t last_offer_ = 0;
};

}  // namespace allranks

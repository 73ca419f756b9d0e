// What one pair sends. A small message goes at once, against credit. Any other is offered, and streamed or
// fetched when the receiver is ready, so nothing that is written ever waits for the receiver's program.
// Only under the engine's lock.
#pragma once

#include <deque>
#include <map>
#include <unordered_map>
#include <vector>

#include "pairs/credit.h"
#include "pairs/send_queue.h"
#include "wire/failure.h"

namespace allranks {

class Outbox {
 public:
  Outbox(Pair& pair, uint64_t credit) : pair_(pair), credit_(credit) {}

  // Whether frames wait for room in the link.
  bool has_output() const { return first_ < frames_.size() || !streaming_.empty(); }
  // Whether this end waits for the link or for the peer's answer to an offer.
  bool busy() const { return has_output() || !offered_.empty(); }

  // The pair must not have ended.
  void Post(Send& send);
  // Sends a whole message if it can go at once, and keeps no pointer. Gives the bytes written, which are 0 if
  // it has not been sent, or the link's code.
  int64_t SendNow(Connection& connection, Header header, const uint8_t* payload);
  // The same for the offer of a loan, if the memory can be lent.
  int64_t LendNow(Connection& connection, Header header, const allranks_memory& memory, InlineLoan& loan);
  // The same for a frame that costs no credit.
  int64_t WriteNow(Connection& connection, Header header, const uint8_t* payload);
  // In place of Post, for a send that has been offered already.
  void TakeOver(Send& send, InlineLoan loan);
  void Withdraw(Send& send, const Failure& why);
  bool FinishIfPastRecall(Send& send);
  void Control(const Header& header, ByteView payload = {});
  // All that waits for a pair which has not opened, as it would be written.
  Bytes ControlFrames() const;
  // Puts the handshake's last bytes before all frames.
  void Prepend(ByteView verdict);
  // Writes what the link takes now. Gives the bytes written, or the link's code.
  int64_t Flush(Connection& connection);
  // Drops everything, and lists the works whose sends did not finish.
  void Abandon(std::vector<Work*>& bereft);

  // This end has dealt with a message, and gives its cost back.
  void Owe(uint64_t credit);
  // From the peer. Says whether the peer kept to the protocol.
  [[nodiscard]] bool OnCredit(uint64_t credit) { return credit_.Give(FrameKind::kMessage, 0, credit); }
  [[nodiscard]] bool OnRefill(uint64_t channel, uint64_t credit) {
    return credit_.Give(FrameKind::kReserved, channel, credit);
  }
  void OnAccept(uint64_t offer);
  // Gives the size of the message.
  uint64_t OnFetched(uint64_t offer);
  void OnRefuse(uint64_t offer, const Failure& why);

 private:
  struct Frame {
    Header header;
    const uint8_t* payload = nullptr;
    Send* send = nullptr;  // whose memory the payload is
    Bytes owned;
  };

  Frame& Push(const Header& header);
  void PushFor(Send& send, const Header& header);
  Frame* FrameOf(const Send& send);
  SendQueue* Find(const SendQueue::Key& key);
  // A list of queues that may be able to announce more, or null.
  std::deque<SendQueue::Key>* Announceable();
  void AnnounceWaiting();
  // Says whether the send could be announced now. `behind_offer`: one of its queue is not finished.
  bool Announce(Send& send, bool behind_offer);
  void ListOffer(Send& send, uint64_t offer);
  void Stream(Send& send);
  void CutDataFrame();
  void Retire(size_t bytes);
  void Detach(Send& send);
  void Release(Send& send);

  Pair& pair_;
  Credit credit_;
  uint64_t owed_ = 0;

  std::vector<Frame> frames_;
  size_t first_ = 0;     // frames before this one are written
  size_t written_ = 0;   // of the first frame
  uint64_t erased_ = 0;  // frames that were before those in the list

  std::map<SendQueue::Key, SendQueue> queues_;  // those that are in use
  // These may still name a queue whose sends were withdrawn.
  std::deque<SendQueue::Key> ready_;       // may be able to announce more
  std::deque<SendQueue::Key> starved_[2];  // wait while there are too many offers of their class
  std::deque<SendQueue::Key> streaming_;   // take turns, a frame each
  std::unordered_map<uint64_t, Send*> offered_;
  size_t offers_[2] = {};  // by class
  uint64_t last_offer_ = 0;
};

}  // namespace allranks

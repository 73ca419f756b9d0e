// What one pair sends. A small message goes at once, against credit. Any other is offered, and streamed or
// fetched when the receiver is ready, so nothing that is written ever waits for the receiver's program.
// Only under the engine's lock.
#pragma once

#include <deque>
#include <unordered_map>
#include <vector>

#include "pairs/transfer.h"
#include "wire/failure.h"

namespace allranks {

class Outbox {
 public:
  Outbox(Pair& pair, uint64_t credit) : pair_(pair), full_credit_(credit), credit_(credit) {}

  // Whether frames wait for room in the link.
  bool has_output() const { return first_ < frames_.size() || !streaming_.empty(); }
  // Whether this end waits for the link or for the peer's answer to an offer.
  bool busy() const { return has_output() || !offered_.empty(); }

  // The pair must not have ended.
  void Post(Send& send);
  void Withdraw(Send& send, const Failure& why);
  void Control(const Header& header, ByteView payload = {});
  // Puts the handshake's last bytes before all frames.
  void Prepend(ByteView verdict);
  // Writes what the link takes now. Gives the bytes written, or the link's code.
  int64_t Flush(Connection& connection);
  // Drops everything, and lists the works whose sends did not finish.
  void Abandon(std::vector<Work*>& bereft);

  // This end has dealt with a message, and gives its cost back.
  void Owe(uint64_t credit);
  // From the peer. Says whether the peer kept to the protocol.
  [[nodiscard]] bool OnCredit(uint64_t credit);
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
  void AnnounceWaiting();
  void Announce(Send& send);
  void CutDataFrame();
  void Retire(size_t bytes);
  void Detach(Send& send);
  void Release(Send& send);

  Pair& pair_;
  const uint64_t full_credit_;
  uint64_t credit_;
  uint64_t owed_ = 0;

  std::vector<Frame> frames_;
  size_t first_ = 0;    // frames before this one are written
  size_t written_ = 0;  // of the first frame

  std::deque<Send*> waiting_;    // until the pair is open, or while there are too many offers
  std::deque<Send*> streaming_;  // they take turns, a frame each
  std::unordered_map<uint64_t, Send*> offered_;
  uint64_t last_offer_ = 0;
};

}  // namespace allranks

// One group's slot space: it puts its collectives in order, compares each with what the peers have called,
// and fails them all alike when one fails. See `Channel` in @allranks/core. Only under the engine's lock.
//
// A channel exists from the first frame that names it, which may come before this rank has opened it. Once
// closed it fails every work at its start, without touching its context, which may be gone.
#pragma once

#include <array>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <unordered_map>
#include <vector>

#include "channels/collective.h"
#include "channels/mailbox.h"
#include "wire/notice.h"

namespace allranks {

class Context;

// Ranks here are ranks of the context.
class Channel final : public MessageKeeper {
 public:
  // The channel of all ranks that serves the low-level interface. It has no collectives, and the loss of a
  // rank fails only the transfers with that rank.
  static constexpr uint64_t kLowLevel = 0;

  Channel(Context& context, uint64_t id) : context_(context), id_(id) {}

  Context& context() const { return context_; }
  uint64_t id() const { return id_; }
  bool is_open() const { return !ranks_.empty(); }
  bool is_closed() const { return closed_; }
  const std::vector<int>& ranks() const { return ranks_; }
  int RankInChannel(int rank) const;
  Mailbox& mailbox() { return mailbox_; }
  const std::optional<Failure>& failure() const { return failure_; }
  bool HasLeft(int rank) const { return left_.contains(rank); }
  // What the members must hear before they see this rank leave or go, if anything.
  const std::optional<Notice>& notice() const { return notice_; }
  uint64_t finished() const { return finished_; }
  // Why nothing more will come from a member, if that is so.
  std::optional<Failure> EndOf(int rank) const;

  void Open(std::vector<int> ranks);
  void Close();

  // From inline runs. Idle: nothing is queued, and nothing stands in the way of the next collective.
  bool is_idle() const { return entered_ == finished_ && !failure_ && left_.empty(); }
  Workspace& workspace();
  // The message from that pair with the header's sequence and slot, if it has been read already.
  Message* FindEarly(const Pair& pair, const Header& header) const;
  void DropEarly(Message& message);
  // Counts a collective as entered and finished, unless something is left that Enter should look at.
  bool CountInline(const Signature& signature);

  // From collectives.
  void Enter(Collective& collective);
  void OnFinished(std::unique_ptr<Workspace> workspace);
  void OfferEarlyMessages();
  // Asks the members where they are, and then fails the collective as timed out.
  void Inquire(uint64_t sequence);
  void Mismatch(Message& message, uint64_t sequence, const std::optional<Signature>& mine,
                std::string detail);

  // These fail the collectives from `sequence` on, on all members. Earlier ones may be what a slower rank
  // is still in, and run to their end.
  void Fail(const Failure& why, uint64_t sequence);
  void Abort(const std::string& reason, uint64_t sequence);

  // From the context.
  void Route(Message& message);
  void OnProbe(int rank, const Header& header);
  Header StatusHeader() const;
  Status status() const { return {entered_, finished_}; }
  void OnStatus(int rank, const Status& status, const Signature& last);
  void OnNotice(const Failure& why, uint64_t sequence);
  void OnLeave(int rank, uint64_t finished);
  void OnLoss(int rank, const Failure& why);
  void OnPairGone(int rank, const Failure& why);
  void Tick(Time now, Time elapsed);

  uint64_t ended_as = 0;  // the context's, until the channel is opened

 private:
  struct Inquiry {
    uint64_t sequence;
    Time waited;
    std::map<int, RankReport> answers;
  };
  static constexpr size_t kHistory = 16;

  void Forget(Message& message, bool withdrawn) override;
  // Says whether that changed anything.
  bool FailHere(const Failure& why, uint64_t sequence);
  // The same, and writes the notice.
  bool FailForAll(const Failure& why, uint64_t sequence);
  void WriteNotice(uint64_t sequence);
  uint64_t Widen(uint32_t sequence) const;
  std::optional<Signature> CallAt(uint64_t sequence) const;
  Failure Difference(int rank, const Header& theirs, uint64_t sequence,
                     const std::optional<Signature>& mine) const;
  Collective* running() const {
    return queue_.empty() || !queue_.front()->running() ? nullptr : queue_.front();
  }
  void RunNext();
  void FailIfDeserted();
  void TellPending(int rank, const Failure& why);
  void ProbeIfStuck();
  void ConcludeInquiry();

  Context& context_;
  const uint64_t id_;
  std::vector<int> ranks_;
  std::vector<int> ranks_in_channel_;  // by rank of the context, or -1
  bool closed_ = false;

  uint64_t entered_ = 0;
  uint64_t finished_ = 0;
  std::deque<Collective*> queue_;              // sequences from finished_ on
  std::array<Signature, kHistory> history_{};  // of the last that finished
  Signature last_call_{};
  std::unique_ptr<Workspace> workspace_;
  std::vector<Message*> early_;  // for collectives or passes that have not begun
  Mailbox mailbox_{*this};

  std::optional<Failure> failure_;
  std::optional<Notice> notice_;
  uint64_t failing_from_ = UINT64_MAX;
  Time grace_ends_ = kNever;
  std::unordered_map<int, uint64_t> left_;  // members that closed the channel, and how far they had come
  std::optional<Inquiry> inquiry_;
  std::pair<uint64_t, uint64_t> last_seen_{UINT64_MAX, 0};  // the running collective and its progress
  int stuck_ticks_ = 0;
};

}  // namespace allranks

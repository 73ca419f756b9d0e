// This rank's connection to one other, through its life: dialled or accepted, open, ended.
// Only under the engine's lock.
//
// A pair can learn that it is over at any depth of the call stack. It only notes that, and the engine has it
// torn down once the stack has unwound, so no caller finds the connection gone from under it.
#pragma once

#include <memory>
#include <optional>

#include "connect/dialler.h"
#include "pairs/frame_reader.h"
#include "pairs/inbox.h"
#include "pairs/outbox.h"
#include "pairs/stripes.h"

namespace allranks {

class Context;
class Engine;

class Pair final : Connection::Handler {
 public:
  Pair(Context& context, int rank);
  Pair(const Pair&) = delete;
  Pair& operator=(const Pair&) = delete;

  int rank() const { return rank_; }
  Context& context() const { return context_; }
  Engine& engine() const { return engine_; }
  Outbox& outbox() { return outbox_; }
  Inbox& inbox() { return inbox_; }
  Connection& connection() const { return *connection_; }
  Listener* listener() const { return route_.paths.empty() ? nullptr : route_.paths[0].listener; }
  const Route& route() const { return route_; }
  uint64_t bytes_sent() const { return bytes_sent_; }
  uint64_t bytes_received() const { return bytes_received_; }

  bool is_open() const { return state_ == State::kOpen; }
  // Whether all its connections have stood, or the peer has said goodbye before they did.
  bool was_opened() const { return was_opened_; }
  bool NeedsConnectionAt(const Listener& listener) const;
  bool is_gone() const { return state_ == State::kGone; }
  bool accepts_frames() const { return state_ <= State::kOpen; }
  bool LastRanOn(uint16_t core) const {
    return route_.same_machine && core != 0 && reader_.peer_core() == core;
  }
  bool trusts_input() const { return trusts_input_; }
  // Why no new transfer is possible, or null.
  const Failure* end() const { return state_ >= State::kClosing ? &*end_ : nullptr; }

  // Connecting.
  enum class Need { kWatch, kSoon, kNow };
  void SetRoute(Route route);
  // kWatch: only to notice the peer's death. kSoon: the peer connects too, so only one end need dial.
  void Connect(Need need);
  Ruling Rule(const Listener& listener, const Hello& hello) const;
  // Stripe 0 opens the pair, and comes first. With a verdict, this end has accepted the connection.
  void Open(size_t stripe, std::unique_ptr<Connection> connection, const std::optional<Verdict>& verdict);
  void OnDialFailed(size_t stripe, FailureKind kind, const std::string& why);
  void OnScouted(bool refused);
  void OnSaidToHaveLeft();
  bool is_only_watched() const { return need_ == Need::kWatch; }
  // Whether another context of this engine has lost the peer as dead, and never saw it refuse while it lived.
  bool WasSeenToDie() const;
  // What has kept this rank from the peer's listener so far, if anything.
  std::string Obstacle() const;

  // For a transfer that starts: a lazy pair connects now.
  void Demand() {
    if (state_ == State::kUnconnected) Connect(Need::kNow);
  }
  // For inline runs: a whole message that goes or comes at once. SendNow says whether it has.
  bool SendNow(const Header& header, const uint8_t* payload);
  Arrival ReceiveNow(const Header& expected, const Destination& destination, int polls);
  // The same for loans, which a program that allocates no arrays does not pay for.
  bool can_lend_now() const {
    return is_usable() && connection_->can_peek() && connection_->link().has_allocated();
  }
  bool LendNow(const Header& header, const allranks_memory& memory, InlineLoan& loan);
  Arrival FetchedNow(const InlineLoan& loan, uint64_t size, int polls);
  // Lets the offer of the message in, if that is the next frame.
  void ReadOfferNow(const Header& expected);
  // Reads and answers an offer that has no receive, and says whether it has.
  bool BorrowNow(Message& message, const Destination& destination);
  // As far as that shows without reading.
  bool HasInput();
  void CountFetched(uint64_t bytes) { bytes_received_ += bytes; }

  // Ending.
  void SayGoodbye();
  void End(Failure why);
  void Violation(const char* what);
  // For a pair that has ended: whether this rank has just found the peer dead, and had not heard so before.
  bool has_vanished() const;
  void ReadLastWords();
  // Whether the peer was in the middle of a message.
  bool was_cut_short() const { return reader_.in_frame() || inbox_.in_stream(); }
  void TearDown();

  // For the engine, the outbox, the inbox and the frame reader.
  void ScheduleFlush();
  void FlushAgain();
  void Flush();
  void Watch();
  // Says whether the pair is still worth polling, and stops watching it if not.
  bool KeepWatching();
  void OnReady() override;
  void Tick(Time now, Time elapsed);
  [[nodiscard]] bool OnControl(const Header& header, ByteView payload);

  size_t notices_sent = 0;  // the context's

 private:
  // Notes that this process runs, and says whether it has just been stopped for long enough to be lost.
  bool HasOverslept(Time now);

  enum class State { kUnconnected, kOpen, kClosing, kGone };

  bool is_usable() const { return is_open() && !ending_; }
  bool Read();
  // Counts what a write gave, and says whether that was any bytes.
  bool NoteWritten(int64_t sent);
  // Counts what a read gave, and says whether that was any bytes.
  bool NoteRead(int64_t got);
  void OnLinkFailure();
  void OpenToSelf();
  void OpenStriped(std::unique_ptr<Connection> first, const std::optional<Verdict>& verdict);
  // Whether a dial of the peer's must give way to this one, which may be null.
  bool WinsCrossing(const Dialler* own) const;
  bool has_lower_id() const;

  Context& context_;
  Engine& engine_;
  const int rank_;
  State state_ = State::kUnconnected;
  Route route_;
  std::optional<Need> need_;
  std::unique_ptr<Dialler> dialler_;
  std::unique_ptr<Dialler> scout_;
  bool refuses_while_alive_ = false;
  std::optional<Failure> end_;
  bool ending_ = false;
  bool was_opened_ = false;
  bool trusts_input_ = true;
  bool heard_goodbye_ = false;
  bool flush_scheduled_ = false;
  bool watched_ = false;

  uint64_t bytes_sent_ = 0;
  uint64_t bytes_received_ = 0;
  uint64_t received_by_last_tick_ = 0;
  Time quiet_ = 0;
  Time last_awake_ = 0;
  Time waking_until_ = 0;
  bool pinged_ = false;

  Outbox outbox_;
  Inbox inbox_;
  FrameReader reader_;
  std::unique_ptr<Connection> connection_;
  std::unique_ptr<Stripes> stripes_;  // if that connection is made of several
};

}  // namespace allranks

#include "pairs/pair.h"

#include <algorithm>
#include <utility>

#include "channels/context.h"
#include "connect/listener.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// How long a goodbye waits for a peer that reads nothing.
constexpr Time kLinger = 5 * kSecond;
// More reads than it takes to empty a link's buffers.
constexpr int kMostFinalReads = 1 << 16;
// How long after a stop of this process the end of a connection is put down to that stop.
constexpr Time kWakingTime = kSecond;

}  // namespace

Pair::Pair(Context& context, int rank)
    : context_(context),
      engine_(context.engine()),
      rank_(rank),
      outbox_(*this, CreditFor(context.size())),
      inbox_(*this, CreditFor(context.size())),
      reader_(*this) {}

bool Pair::has_lower_id() const { return context_.settings().id < route_.context; }

// A dial that has not been greeted may never be.
bool Pair::WinsCrossing(const Dialler* own) const {
  return own != nullptr && own->awaits_verdict() && has_lower_id();
}

void Pair::SetRoute(Route route) {
  if (listener() != nullptr) return;
  route_ = std::move(route);
  listener()->Revisit();
  if (need_) Connect(*need_);
}

void Pair::Connect(Need need) {
  if (state_ != State::kUnconnected) return;
  if (rank_ == context_.rank()) return OpenToSelf();
  need_ = std::max(need, need_.value_or(need));
  if (listener() == nullptr) return;
  if (dialler_ == nullptr) {
    // The end that need not dial does so after a while all the same: the peer may have died, or be unable to.
    const bool defers = need == Need::kSoon && !has_lower_id();
    dialler_ = std::make_unique<Dialler>(*this, 0, defers ? Dialler::Role::kSecond : Dialler::Role::kFirst);
  } else if (need != Need::kSoon) {
    dialler_->Hurry();
  }
}

void Pair::OpenToSelf() {
  Open(0, std::make_unique<Connection>(engine_.loopback(), "", static_cast<Handler&>(*this)), {});
}

bool Pair::NeedsConnectionAt(const Listener& at) const {
  if (stripes_ != nullptr) return stripes_->Expects(at);
  return dialler_ != nullptr && !dialler_->awaits_verdict() && listener() == &at;
}

Ruling Pair::Rule(const Listener& listener, const Hello& hello) const {
  if (context_.expulsion()) return Ruling::kOutcast;
  if (ending_ || state_ >= State::kClosing) {
    if (end_->kind == FailureKind::kResources && end_->reporter == context_.rank()) return Ruling::kExhausted;
    return end_->IsLoss() ? Ruling::kExpelled : Ruling::kGone;
  }
  if (route_.paths.empty()) return hello.stripe == 0 ? Ruling::kLater : Ruling::kConflict;
  if (hello.from_context != route_.context || hello.last_stripe != route_.paths.size() - 1 ||
      hello.stripe > hello.last_stripe || &listener != route_.paths[hello.stripe].listener) {
    return Ruling::kConflict;
  }
  const bool crossed = hello.stripe == 0 ? is_open() || WinsCrossing(dialler_.get())
                                         : stripes_ == nullptr || !stripes_->Lacks(hello.stripe) ||
                                               WinsCrossing(stripes_->dialler(hello.stripe));
  return crossed ? Ruling::kCrossed : Ruling::kWelcome;
}

void Pair::Open(size_t stripe, std::unique_ptr<Connection> connection,
                const std::optional<Verdict>& verdict) {
  if (stripe > 0) {
    stripes_->Attach(stripe, std::move(connection), verdict);
    was_opened_ = stripes_->complete();
    return context_.CheckMilestones();
  }
  if (route_.paths.size() > 1) {
    OpenStriped(std::move(connection), verdict);
  } else {
    connection_ = std::move(connection);
    connection_->set_handler(*this);
    was_opened_ = true;
    if (verdict) outbox_.Prepend(BytesOf(*verdict));
  }
  state_ = State::kOpen;
  last_awake_ = Now();
  ScheduleFlush();
  context_.OnPairOpen(*this);
  if (verdict && !route_.same_host) scout_ = std::make_unique<Dialler>(*this, 0, Dialler::Role::kScout);
  dialler_.reset();
}

void Pair::OpenStriped(std::unique_ptr<Connection> first, const std::optional<Verdict>& verdict) {
  connection_ = std::make_unique<Connection>(engine_.striping(), "", static_cast<Handler&>(*this));
  stripes_ = std::make_unique<Stripes>(*this, route_, StripedStream::Of(*connection_), !verdict);
  stripes_->Attach(0, std::move(first), verdict);
}

void Pair::OnDialFailed(size_t stripe, FailureKind kind, const std::string& why) {
  if (stripe > 0) return stripes_->OnDialFailed(stripe, kind, why);
  // A rank that nobody needed may have finished and left in good order, with no connection to say so on.
  if (kind == FailureKind::kDied && need_ == Need::kWatch) {
    return End(context_.Blame(FailureKind::kLeft, rank_, "it has exited or died: " + why));
  }
  End(context_.Blame(kind, kind == FailureKind::kResources ? context_.rank() : rank_, why));
}

void Pair::OnScouted(bool refused) {
  refuses_while_alive_ = refused && is_open() && !ending_;
  scout_.reset();
}

// It may only have closed its pair with the rank that says so, and then it would still take this one's dial.
void Pair::OnSaidToHaveLeft() {
  if (dialler_ == nullptr || dialler_->awaits_verdict()) return;
  if (dialler_->is_refused() || is_only_watched())
    End(context_.Blame(FailureKind::kLeft, rank_, "it closed or exited"));
}

bool Pair::WasSeenToDie() const {
  return std::ranges::any_of(engine_.contexts(), [this](const auto& other) {
    if (other.get() == &context_ || rank_ >= other->size()) return false;
    const Pair& pair = other->pair(rank_);
    return pair.route_.context == route_.context && pair.is_gone() && pair.end_->kind == FailureKind::kDied &&
           !pair.refuses_while_alive_;
  });
}

std::string Pair::Obstacle() const {
  if (stripes_ != nullptr) return stripes_->Obstacle();
  return dialler_ != nullptr ? dialler_->Obstacle() : "";
}

void Pair::SayGoodbye() {
  if (ending_ || state_ >= State::kClosing) return;
  Failure closed{FailureKind::kClosed, context_.rank()};
  const bool half_open = dialler_ != nullptr && dialler_->awaits_verdict();
  if (!(is_open() || half_open) || rank_ == context_.rank()) return End(std::move(closed));
  if (is_open()) {
    context_.SendLastWords(*this);
    outbox_.Control({.kind = FrameKind::kGoodbye});
  }
  // The peer hangs up. If this end did, input that it had not read would make TCP drop its last output.
  state_ = State::kClosing;
  end_ = std::move(closed);
  quiet_ = 0;
  scout_.reset();
  if (half_open) dialler_->SayGoodbye(route_.paths.size() == 1 ? outbox_.ControlFrames() : Bytes());
  if (stripes_ != nullptr) stripes_->StopDialling();
}

void Pair::End(Failure why) {
  if (is_gone() || std::exchange(ending_, true)) return;
  if (state_ != State::kClosing) end_ = std::move(why);
  engine_.ScheduleTearDown(*this);
}

void Pair::Violation(const char* what) {
  trusts_input_ = false;
  End(context_.Blame(FailureKind::kProtocol, rank_, what));
}

void Pair::OnLinkFailure() {
  if (!ending_) End(context_.Blame(FailureKind::kDied, rank_, connection_->Error()));
}

bool Pair::has_vanished() const {
  return end_->kind == FailureKind::kDied && end_->reporter == context_.rank() && !context_.is_closed();
}

// What it sent before it went is still good, and may end in a goodbye or name the rank really at fault.
void Pair::ReadLastWords() {
  if (!is_open() || end_->kind != FailureKind::kDied) return;
  int reads = 0;
  while (reads < kMostFinalReads && trusts_input_ && Read()) reads++;
}

void Pair::TearDown() {
  ReadLastWords();
  if (is_open() && end_->kind == FailureKind::kDied) {
    if (heard_goodbye_) {
      end_ = context_.Blame(FailureKind::kLeft, rank_, "it closed or exited");
    } else if (HasOverslept(Now())) {
      // The peer's notice may have been stuck behind data, and lost with the connection.
      context_.Expel(rank_, "it hung up while this process was stopped");
    }
  }
  if (context_.expulsion() && end_->IsLoss()) end_ = context_.expulsion();
  if (end_->IsLoss()) context_.OnLoss(rank_, *end_);
  if (is_open() && end_->IsLoss()) {
    // If it is alive after all, it must not take the end of the connection for this rank's death.
    context_.SendNotices(*this);
    outbox_.Flush(*connection_);
  }

  state_ = State::kGone;
  was_opened_ = was_opened_ || heard_goodbye_;
  dialler_.reset();
  scout_.reset();
  stripes_.reset();
  if (connection_ != nullptr) connection_->Close();
  connection_.reset();
  std::vector<Work*> bereft;
  outbox_.Abandon(bereft);
  inbox_.Abandon(bereft);
  for (Work* work : bereft) work->OnTransferFailed(*end_);
  context_.OnPairGone(*this);
}

void Pair::ScheduleFlush() {
  if (!std::exchange(flush_scheduled_, true)) engine_.ScheduleFlush(*this);
}

void Pair::FlushAgain() { engine_.FlushNextTurn(*this); }

void Pair::Flush() {
  flush_scheduled_ = true;  // Frames that this flush adds need no other.
  const int64_t sent = connection_ != nullptr && !ending_ ? outbox_.Flush(*connection_) : 0;
  flush_scheduled_ = false;
  if (sent < 0) return OnLinkFailure();
  if (sent > 0) engine_.NoteMovement();
  bytes_sent_ += static_cast<uint64_t>(sent);
  if (outbox_.busy()) Watch();
}

void Pair::Watch() {
  if (!std::exchange(watched_, true)) engine_.Watch(*this);
}

bool Pair::KeepWatching() {
  watched_ = (connection_ != nullptr || dialler_ != nullptr) && (inbox_.busy() || outbox_.busy());
  return watched_;
}

bool Pair::SendNow(const Header& header, const uint8_t* payload) {
  return is_usable() && NoteWritten(outbox_.SendNow(*connection_, header, payload));
}

bool Pair::LendNow(const Header& header, const allranks_memory& memory, InlineLoan& loan) {
  return can_lend_now() && NoteWritten(outbox_.LendNow(*connection_, header, memory, loan));
}

Arrival Pair::FetchedNow(const InlineLoan& loan, uint64_t size, int polls) {
  if (!is_usable() || reader_.in_frame()) return Arrival::kOther;
  const auto [got, arrival] = reader_.ReadFetched(*connection_, loan.offer, polls);
  if (NoteRead(got)) bytes_sent_ += size;
  return arrival;
}

void Pair::ReadOfferNow(const Header& expected) {
  if (can_lend_now() && !reader_.in_frame()) NoteRead(reader_.ReadOffer(*connection_, expected));
}

bool Pair::BorrowNow(Message& message, const Destination& destination) {
  if (!is_usable() || !inbox_.BorrowNow(message, destination)) return false;
  CountFetched(message.size);
  const Header answer{.kind = FrameKind::kFetched, .slot = message.offer.id};
  if (!NoteWritten(outbox_.WriteNow(*connection_, answer, nullptr))) outbox_.Control(answer);
  return true;
}

bool Pair::NoteWritten(int64_t sent) {
  if (sent < 0) OnLinkFailure();
  if (sent > 0) bytes_sent_ += static_cast<uint64_t>(sent);
  return sent > 0;
}

Arrival Pair::ReceiveNow(const Header& expected, const Destination& destination, int polls) {
  if (!is_usable() || reader_.in_frame()) return Arrival::kOther;
  const auto [got, arrival] = reader_.ReadExpected(*connection_, expected, destination, polls);
  NoteRead(got);
  return arrival;
}

bool Pair::HasInput() {
  const void* data = nullptr;
  const int64_t available = is_usable() && connection_->can_peek() ? connection_->Peek(&data) : 0;
  if (available < 0) OnLinkFailure();
  return available > 0;
}

bool Pair::Read() { return NoteRead(reader_.Read(*connection_)); }

bool Pair::NoteRead(int64_t got) {
  if (got < 0) OnLinkFailure();
  if (got <= 0) return false;
  bytes_received_ += static_cast<uint64_t>(got);
  engine_.NoteMovement();
  return true;
}

void Pair::OnReady() {
  if (connection_ == nullptr) return engine_.SweepSoon();  // The handshake is not polled through the pair.
  if (ending_) return;
  Read();
  if (outbox_.has_output()) Flush();
}

bool Pair::HasOverslept(Time now) {
  // The peer counts from this rank's last frame, which may be a quarter of the timeout older than the stop.
  if (now - std::exchange(last_awake_, now) > context_.settings().heartbeat_timeout / 3 * 2)
    waking_until_ = now + kWakingTime;
  return now < waking_until_;
}

void Pair::Tick(Time now, Time elapsed) {
  inbox_.Refill();
  if (ending_ || rank_ == context_.rank()) return;
  if (stripes_ != nullptr) stripes_->Tick(now, elapsed);
  if (state_ == State::kClosing) {
    quiet_ += elapsed;
    if (quiet_ > kLinger) End(*end_);
    return;
  }
  if (dialler_ != nullptr) return dialler_->Tick(now, elapsed);
  if (scout_ != nullptr) scout_->Tick(now, elapsed);
  if (connection_ == nullptr) return;
  HasOverslept(now);

  if (std::exchange(received_by_last_tick_, bytes_received_) != bytes_received_) {
    quiet_ = 0;
    pinged_ = false;
    return;
  }
  quiet_ += elapsed;
  const Time limit = context_.settings().heartbeat_timeout;
  if (pinged_ && quiet_ > limit) {
    const std::string where =
        stripes_ != nullptr ? ", with the next bytes due on " + stripes_->AwaitedInterface() : "";
    End(context_.Blame(FailureKind::kSilent, rank_,
                       "no answer for " + std::to_string(limit / kMillisecond) + " ms" + where));
  } else if (quiet_ > limit / 4 && !std::exchange(pinged_, true)) {
    outbox_.Control({.kind = FrameKind::kPing});
  }
}

bool Pair::OnControl(const Header& header, ByteView payload) {
  switch (header.kind) {
    case FrameKind::kOffer: {
      Offer offer{};
      return Take(payload, offer) && inbox_.OnOffer(header, offer);
    }
    case FrameKind::kAccept:
      outbox_.OnAccept(header.slot);
      return true;
    case FrameKind::kFetched:
      bytes_sent_ += outbox_.OnFetched(header.slot);
      return true;
    case FrameKind::kRefuse:
    case FrameKind::kCancel: {
      const std::optional<Failure> why = Failure::Decode(payload, context_.size());
      if (!why) return false;
      // The peer has given this rank up, and the transfer fails with the pair, for that reason.
      if (why->IsLoss() && context_.expulsion()) return true;
      header.kind == FrameKind::kRefuse ? outbox_.OnRefuse(header.slot, *why)
                                        : inbox_.OnCancel(header.slot, *why);
      return true;
    }
    case FrameKind::kRefill:
      return outbox_.OnRefill(header.channel, header.slot);
    case FrameKind::kPing:
      outbox_.Control({.kind = FrameKind::kPong});
      return true;
    case FrameKind::kPong:
    case FrameKind::kCredit:
      return true;
    case FrameKind::kGoodbye:
      heard_goodbye_ = true;
      trusts_input_ = false;
      End(context_.Blame(FailureKind::kLeft, rank_, "it closed or exited"));
      return true;
    default:
      return context_.OnControl(*this, header, payload);
  }
}

}  // namespace allranks

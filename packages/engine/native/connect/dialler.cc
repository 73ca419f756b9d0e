#include "connect/dialler.h"

#include <algorithm>
#include <utility>

#include "channels/context.h"
#include "connect/call_back.h"
#include "connect/listener.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// A listener that is crowded with strangers may hang up on us a few times. One that always does never stops.
constexpr int kMostHangUps = 8;
// How long a peer on another host that refuses has to dial, beyond the head start. A death takes this long to
// report if no rank has a connection that shows it.
constexpr Time kRefusalPatience = 3 * kSecond;
// How long a dial goes without a greeting before the peer is asked to dial, and again.
constexpr Time kRequestInterval = 200 * kMillisecond;
constexpr Time kLongestScouting = 10 * kSecond;

// Where either end may dial, how long one leaves it to the other.
Time HeadStart(const Pair& pair) { return 200 * kMillisecond + pair.context().size() * 20 * kMillisecond; }

// How long an address that drops packets holds up the next one, in the first round. A peer that is only slow
// to greet looks the same, and would be left on a worse network for good. All must be tried within `limit`.
Time AddressPatience(Time limit, size_t addresses) {
  return std::clamp(limit / static_cast<Time>(2 * addresses), 500 * kMillisecond, 2 * kSecond);
}

}  // namespace

Dialler::Dialler(Pair& pair, size_t stripe, Role role)
    : pair_(pair),
      route_(pair.route()),
      stripe_(stripe),
      role_(role),
      path_(route_.paths[stripe]),
      candidates_(path_.candidates.size()),
      alarm_(role == Role::kFirst ? 0 : Now() + HeadStart(pair)) {
  pair_.engine().TickBy(alarm_);
}

void Dialler::Hurry() {
  if (has_dialled_) return;
  alarm_ = 0;
  pair_.engine().TickBy(alarm_);
}

void Dialler::SayGoodbye(ByteView last_words) {
  attempt_->Write(last_words);
  attempt_->Write(BytesOf(Header{.kind = FrameKind::kGoodbye}));
  AwaitHangUp();
}

void Dialler::AwaitHangUp() {
  attempt_->Drain();
  if (attempt_->status() != 0) pair_.End(*pair_.end());
}

void Dialler::Tick(Time now, Time elapsed) {
  if (has_dialled_) unanswered_ += elapsed;
  if (role_ == Role::kScout && unanswered_ > kLongestScouting) return pair_.OnScouted(false);
  if (now >= next_request_ && !greeted_) {
    next_request_ = now + std::max(kRequestInterval, unanswered_ / 4);
    AskToCallBack(pair_.context(), pair_.rank());
  }
  if (refused_) {
    *refused_ += elapsed;
    // Nothing waits for a pair that is only watched, so its peer may be as late as a silent one.
    const bool watched = stripe_ == 0 && pair_.is_only_watched();
    const Time patience =
        std::max(kRefusalPatience, watched ? pair_.context().settings().heartbeat_timeout : 0);
    if (*refused_ > HeadStart(pair_) + patience) StopWaitingForPeer();
    return;
  }
  // A parked connection hears nothing for a while, so it is allowed the time that parking may take.
  const Time limit = pair_.context().settings().heartbeat_timeout + (greeted_ ? 10 * kSecond : 0);
  if (unanswered_ > limit) {
    if (attempt_) candidates_[current_].outcome = "no answer";
    return GiveUp(FailureKind::kUnreachable, Outcomes());
  }
  if (now < alarm_) return pair_.engine().TickBy(alarm_);
  if (attempt_) return TryNext("no answer", true);
  Dial();
}

void Dialler::Dial() {
  if (!std::exchange(has_dialled_, true) && !route_.same_host && stripe_ == 0 && role_ != Role::kScout) {
    next_request_ = Now() + kRequestInterval;
  }
  greeted_ = false;
  our_nonce_ = pair_.engine().NewNonce();
  const bool others = std::ranges::count(candidates_, false, &Candidate::hopeless) > 1;
  const Time patience = AddressPatience(pair_.context().settings().heartbeat_timeout, candidates_.size());
  alarm_ = others ? Now() + (patience << std::min(round_, 6)) : kNever;
  attempt_.emplace(std::make_unique<Connection>(path_.listener->link(), path_.candidates[current_],
                                                static_cast<Handler&>(*this)));
  attempt_->Write(BytesOf(Greeting{.nonce = our_nonce_}));
  if (attempt_->status() != 0) OnBroken();
}

void Dialler::OnReady() {
  if (stripe_ == 0 && role_ != Role::kScout && pair_.end() != nullptr) return AwaitHangUp();
  Greeting greeting;
  Verdict verdict{};
  if (!greeted_ && attempt_->Read(greeting)) return OnGreeting(greeting);
  if (greeted_ && attempt_->Read(verdict)) return OnVerdict(verdict);
  if (!greeted_ && !attempt_->PartialIsGreeting()) {
    const ByteView reply = attempt_->partial();
    const bool tls_alert = reply.size() >= 2 && reply[0] == 0x15 && reply[1] == 0x03;
    if (tls_alert) return GiveUp(FailureKind::kUnreachable, "it speaks TLS, and this rank does not");
    return TryNext("something other than allranks listens there", false);
  }
  if (attempt_->status() != 0) OnBroken();
}

void Dialler::OnGreeting(const Greeting& greeting) {
  if (greeting.magic != kMagic) return TryNext("something other than allranks listens there", false);
  if (greeting.version != kWireVersion) {
    return GiveUp(FailureKind::kProtocol, "it speaks wire version " + std::to_string(greeting.version) +
                                              ", and this rank speaks " + std::to_string(kWireVersion));
  }
  // Once the hello is out the peer may open its pair, and to hang up then would look like death.
  greeted_ = candidates_[current_].has_greeted = true;
  alarm_ = kNever;
  their_nonce_ = greeting.nonce;
  const Context::Settings& mine = pair_.context().settings();
  Hello hello{route_.context, mine.id, mine.generation, pair_.rank(), mine.rank, mine.size};
  // The peer then finds a conflict, and leaves its pair as it is.
  if (role_ == Role::kScout) hello.from_context = {};
  hello.stripe = static_cast<uint16_t>(stripe_);
  hello.last_stripe = static_cast<uint16_t>(route_.paths.size() - 1);
  hello.proof = ProofOf(hello, route_.key, our_nonce_, their_nonce_);
  attempt_->Write(BytesOf(hello));
}

void Dialler::OnVerdict(const Verdict& verdict) {
  if (verdict.ruling == Ruling::kUnknown) return TryNext("that rank is not at this address", false);
  if (verdict.ruling == Ruling::kDenied ||
      !SameDigest(verdict.proof, ProofOf(verdict, route_.key, our_nonce_, their_nonce_))) {
    return GiveUp(FailureKind::kUnreachable, "the two ranks do not have the same secret");
  }
  if (role_ == Role::kScout) return pair_.OnScouted(false);
  unanswered_ = 0;
  candidates_[current_].hang_ups = 0;
  switch (verdict.ruling) {
    case Ruling::kWelcome:
      return pair_.Open(stripe_, attempt_->Release(), std::nullopt);
    case Ruling::kCrossed:
    case Ruling::kLater:
      return RetryLater();
    case Ruling::kGone:
      return GiveUp(FailureKind::kLeft, "it has closed its end of the pair");
    case Ruling::kExpelled:
      return GiveUp(FailureKind::kExpelled, "it takes no connection from this rank any more");
    case Ruling::kOutcast:
      return GiveUp(FailureKind::kSilent, "another rank has declared it lost");
    case Ruling::kExhausted:
      attempt_.reset();
      return pair_.End({FailureKind::kResources,
                        pair_.rank(),
                        {{pair_.rank()}},
                        "it has no room for this connection, and its own error names the limit"});
    default:
      return GiveUp(FailureKind::kUnreachable,
                    "it has another generation or size, or expects another process as this rank");
  }
}

void Dialler::OnBroken() {
  const std::string why = attempt_->connection().Error();
  switch (attempt_->status()) {
    case ALLRANKS_REFUSED:
      was_let_in_ = was_let_in_ || candidates_[current_].has_greeted;
      return TryNext(why, false);
    case ALLRANKS_REJECTED:
      return GiveUp(FailureKind::kUnreachable, why);
    case ALLRANKS_EXHAUSTED:
      return GiveUp(FailureKind::kResources, why);
    case ALLRANKS_CLOSED:
      if (++candidates_[current_].hang_ups <= kMostHangUps) return TryNext(why, true);
      return GiveUp(FailureKind::kUnreachable, "it keeps hanging up during the handshake (" + why +
                                                   "), as it would if it used TLS and this rank did not");
    default:
      return TryNext(why, true);
  }
}

void Dialler::TryNext(const std::string& why, bool hope) {
  attempt_.reset();
  greeted_ = false;
  candidates_[current_].outcome = why;
  candidates_[current_].hopeless = !hope;
  if (std::ranges::all_of(candidates_, &Candidate::hopeless)) return OnRefused();
  const size_t previous = current_;
  do current_ = (current_ + 1) % candidates_.size();
  while (candidates_[current_].hopeless);
  if (current_ <= previous) return RetryLater();
  alarm_ = 0;
  pair_.engine().TickBy(alarm_);
}

// A listener stands before its address is published, so if it is at none of them it has gone, or is walled
// in.
void Dialler::OnRefused() {
  if (role_ == Role::kScout) return pair_.OnScouted(true);
  if (route_.same_host || was_let_in_ || pair_.WasSeenToDie()) return GiveUp(FailureKind::kDied, Outcomes());
  refused_ = 0;
  if (next_request_ != kNever) pair_.engine().TickBy(next_request_ = 0);
}

void Dialler::StopWaitingForPeer() {
  if (stripe_ == 0 && pair_.is_only_watched()) return GiveUp(FailureKind::kDied, Outcomes());
  GiveUp(FailureKind::kUnreachable, Obstacle());
}

std::string Dialler::Obstacle() const {
  if (!has_dialled_ || greeted_) return "";
  if (!refused_) return Outcomes();
  return Outcomes() + "; nor has it dialled this rank, so it has ended, or neither can dial the other";
}

void Dialler::RetryLater() {
  attempt_.reset();
  greeted_ = false;
  const Time pause = (10 * kMillisecond) << std::min(round_++, 5);
  alarm_ = Now() + pause / 2 + pause * our_nonce_[0] / 256;
  pair_.engine().TickBy(alarm_);
}

void Dialler::GiveUp(FailureKind kind, const std::string& why) {
  if (role_ == Role::kScout) return pair_.OnScouted(false);
  attempt_.reset();
  alarm_ = kNever;
  const std::string& rejection = path_.listener->last_rejection();
  const bool telling = !rejection.empty() && rejection != why;
  pair_.OnDialFailed(stripe_, kind,
                     telling ? why + "; earlier, this rank turned a connection away: " + rejection : why);
}

std::string Dialler::Outcomes() const {
  std::string text;
  for (size_t i = 0; i < candidates_.size(); i++) {
    if (candidates_[i].outcome.empty()) continue;
    text += (text.empty() ? "" : "; ") + path_.candidates[i] + ": " + candidates_[i].outcome;
  }
  return text.empty() ? "no answer" : text;
}

}  // namespace allranks

#include "connect/listener.h"

#include <algorithm>

#include "channels/context.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// A real peer that is evicted or expires dials again.
constexpr size_t kMostArrivals = 256;
constexpr Time kArrivalLifetime = 10 * kSecond;

}  // namespace

Listener::Arrival::Arrival(Listener& owner, std::unique_ptr<Connection> connection)
    : listener(owner), exchange(std::move(connection)) {
  exchange.connection().set_handler(*this);
}

Listener::Listener(Engine& engine, const allranks_link_table* table, std::span<const allranks_option> options)
    : engine_(engine), link_(table, options, engine.sleeper()) {
  link_.set_acceptor(*this);
}

void Listener::OnAccepted(std::unique_ptr<Connection> connection) {
  if (arrivals_.size() >= kMostArrivals) {
    using enum Arrival::Stage;
    if (!EvictOldest(kGreeting) && !EvictOldest(kHello)) EvictOldest(kParked);
  }
  Advance(arrivals_.emplace_back(*this, std::move(connection)));
}

bool Listener::EvictOldest(Arrival::Stage stage) {
  const auto oldest = std::ranges::find(arrivals_, stage, &Arrival::stage);
  if (oldest == arrivals_.end()) return false;
  if (stage == Arrival::Stage::kParked) TurnAway(*oldest, Sign(*oldest, Ruling::kLater));
  arrivals_.erase(oldest);
  return true;
}

void Listener::OnExhausted(const std::string& text) {
  // Strangers give their descriptors back first. Without any, the job itself needs more than there are.
  if (EvictOldest(Arrival::Stage::kGreeting)) return;
  for (const auto& context : engine_.contexts()) context->OnExhausted(*this, text);
}

void Listener::Advance(Arrival& arrival) {
  if (!Converse(arrival)) arrivals_.remove_if([&](const Arrival& other) { return &other == &arrival; });
}

bool Listener::Converse(Arrival& arrival) {
  Exchange& exchange = arrival.exchange;
  Greeting greeting;
  if (arrival.stage == Arrival::Stage::kGreeting) {
    if (exchange.Read(greeting) ? !Greet(arrival, greeting) : !exchange.PartialIsGreeting()) return false;
  }
  if (arrival.stage == Arrival::Stage::kHello && exchange.Read(arrival.hello)) return Judge(arrival);
  uint8_t out_of_turn = 0;
  if (arrival.stage == Arrival::Stage::kParked && exchange.Read(out_of_turn)) return false;
  if (exchange.status() == ALLRANKS_REJECTED || exchange.status() == ALLRANKS_EXHAUSTED) {
    last_rejection_ = exchange.connection().Error();
  }
  return exchange.status() == 0;
}

bool Listener::Greet(Arrival& arrival, const Greeting& greeting) {
  if (greeting.magic != kMagic) return false;
  arrival.their_nonce = greeting.nonce;
  arrival.our_nonce = engine_.NewNonce();
  arrival.stage = Arrival::Stage::kHello;
  arrival.exchange.Write(BytesOf(Greeting{.nonce = arrival.our_nonce}));
  if (greeting.version == kWireVersion) return true;
  last_rejection_ = "it spoke wire version " + std::to_string(greeting.version) + ", and this rank speaks " +
                    std::to_string(kWireVersion);
  return false;
}

bool Listener::Judge(Arrival& arrival) {
  const Hello& hello = arrival.hello;
  Context* context = engine_.FindContext(hello.to_context);
  if (context == nullptr) return TurnAway(arrival, {Ruling::kUnknown});
  const Context::Settings& mine = context->settings();
  arrival.key = mine.key;
  // A parked arrival has given its proof, and is judged again for every pair that this rank asks for.
  const bool proven = arrival.stage == Arrival::Stage::kParked;
  if (!proven && !SameDigest(hello.proof, ProofOf(hello, mine.key, arrival.their_nonce, arrival.our_nonce))) {
    last_rejection_ = "it did not prove that it knows this job's secret";
    return TurnAway(arrival, {Ruling::kDenied});
  }

  const bool fits = hello.generation == mine.generation && hello.size == mine.size &&
                    hello.to_rank == mine.rank && hello.from_rank >= 0 && hello.from_rank < mine.size &&
                    hello.from_rank != mine.rank;
  const Ruling ruling = fits ? context->pair(hello.from_rank).Rule(*this, hello) : Ruling::kConflict;
  if (ruling == Ruling::kLater) {
    arrival.stage = Arrival::Stage::kParked;
    return true;
  }
  if (ruling != Ruling::kWelcome) return TurnAway(arrival, Sign(arrival, ruling));
  context->pair(hello.from_rank).Open(hello.stripe, arrival.exchange.Release(), Sign(arrival, ruling));
  return false;
}

Verdict Listener::Sign(const Arrival& arrival, Ruling ruling) {
  Verdict verdict{ruling};
  verdict.proof = ProofOf(verdict, arrival.key, arrival.their_nonce, arrival.our_nonce);
  return verdict;
}

bool Listener::TurnAway(Arrival& arrival, const Verdict& verdict) {
  arrival.exchange.Write(BytesOf(verdict));
  return false;
}

void Listener::Revisit() {
  for (auto arrival = arrivals_.begin(); arrival != arrivals_.end();) {
    const bool stays = arrival->stage != Arrival::Stage::kParked || Judge(*arrival);
    arrival = stays ? std::next(arrival) : arrivals_.erase(arrival);
  }
}

void Listener::Tick(Time now) {
  while (!arrivals_.empty() && now - arrivals_.front().since > kArrivalLifetime) {
    EvictOldest(arrivals_.front().stage);
  }
}

}  // namespace allranks

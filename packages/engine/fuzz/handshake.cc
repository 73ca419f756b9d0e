// Both sides of the handshake. The fuzzer cannot compute a proof, so it has a step that signs for it. Unless
// it takes that step, no pair may open.
#include "bench.h"
#include "channels/milestone.h"

namespace allranks::fuzz {
namespace {

// A step is this, a byte that chooses a connection or a peer, and then what the step reads.
enum class Step : uint8_t { kBytes, kSigned, kConnect, kRoute, kElapse, kHangUp, kLeave, kCrowd, kCount };
enum class Side { kListening, kDialling };

// The nonce that the signing step takes the fuzzer's greeting to have had.
constexpr Id kFarNonce{3};
// From this variety on, pairs have two stripes.
constexpr uint8_t kStriped = 128;

// Sends the fuzzer's hello or verdict with the right proof, if the engine has greeted.
void Sign(Bench& bench, size_t connection, Side side, Input& input) {
  ByteView heard = bench.Heard(connection);
  Greeting theirs;
  if (!Take(heard, theirs)) return;
  if (side == Side::kListening) {
    auto hello = input.Read<Hello>();
    hello.proof = ProofOf(hello, Bench::kKey, kFarNonce, theirs.nonce);
    return bench.Write(connection, BytesOf(hello));
  }
  auto verdict = input.Read<Verdict>();
  verdict.proof = ProofOf(verdict, Bench::kKey, theirs.nonce, kFarNonce);
  bench.Write(connection, BytesOf(verdict));
}

void Dial(Bench& bench, int peer, size_t stripes) {
  bench.SetRoute(peer, stripes);
  bench.context()->pair(peer).Connect(Pair::Need::kNow);
  bench.Start(std::make_unique<Milestone>(bench.context(), Milestone::Goal::kOpen, peer));
}

template <Side kSide>
void RunHandshake(Input& input) {
  const uint8_t variety = input.Byte();
  const size_t stripes = variety >= kStriped ? 2 : 1;
  Bench bench(variety);
  Context& context = *bench.context();
  bool has_signed = false;
  for (int steps = 0; steps < 32 && !input.empty(); steps++) {
    const auto step = static_cast<Step>(input.Byte() % static_cast<uint8_t>(Step::kCount));
    const uint8_t choice = input.Byte();
    const int peer = 1 + choice % 2;
    if (const size_t count = bench.connection_count(); count > 0) {
      const size_t connection = count - 1 - choice % count;
      if (step == Step::kBytes) bench.Write(connection, input.Blob());
      if (step == Step::kSigned) Sign(bench, connection, kSide, input);
      if (step == Step::kHangUp) bench.HangUp(connection);
    }
    has_signed = has_signed || step == Step::kSigned;
    if (step == Step::kConnect) kSide == Side::kListening ? bench.DialListener() : Dial(bench, peer, stripes);
    if (step == Step::kRoute) choice < 2 ? bench.SetRoute(peer, stripes) : Dial(bench, peer, stripes);
    if (step == Step::kElapse) bench.Elapse(50 * kMillisecond * choice);
    if (step == Step::kLeave) choice < 2 ? context.pair(peer).SayGoodbye() : context.Close();
    while (step == Step::kCrowd && choice == 255 && bench.connection_count() < 260) bench.DialListener();
    bench.Pump();
  }
  const bool opened = context.pair(1).was_opened() || context.pair(2).was_opened();
  Expect(has_signed || !opened, "no pair opens without a proof");
}

struct Talk : Seed {
  explicit Talk(uint8_t variety = 0) { Put(variety); }
  Talk& Do(Step step, uint8_t choice = 0) {
    Put(step, choice);
    return *this;
  }
  template <typename Message>
  Talk& Say(const Message& message) {
    Do(Step::kBytes).Blob(BytesOf(message));
    return *this;
  }
  template <typename Message>
  Talk& Swear(const Message& message) {
    Do(Step::kSigned).Put(message);
    return *this;
  }
  Talk& Greet() { return Do(Step::kConnect).Say(Greeting{.nonce = kFarNonce}); }
};

std::vector<Seed> ListenerSeeds() {
  const Hello hello{Bench::kIds[0], Bench::kIds[1], Bench::kGeneration, 0, 1, Bench::kSize};
  const auto stripe = [&](uint16_t index) {
    Hello copy = hello;
    copy.stripe = index;
    copy.last_stripe = 1;
    return copy;
  };
  return {
      Talk(kStriped)
          .Do(Step::kRoute)
          .Greet()
          .Swear(stripe(0))
          .Greet()
          .Swear(stripe(1))
          .Greet()
          .Swear(stripe(1)),
      Talk(kStriped)
          .Do(Step::kRoute)
          .Greet()
          .Swear(stripe(1))
          .Greet()
          .Swear(stripe(0))
          .Greet()
          .Swear(stripe(2)),
      Talk().Do(Step::kRoute).Greet().Swear(hello).Say(Header{.kind = FrameKind::kPing}).Greet().Swear(hello),
      Talk(5).Greet().Swear(hello).Do(Step::kRoute),
      Talk().Greet().Swear(hello).Do(Step::kElapse, 250),
      Talk().Greet().Swear(hello).Do(Step::kCrowd, 255).Do(Step::kLeave, 2),
      Talk().Do(Step::kRoute, 2).Greet().Swear(hello),
      Talk().Greet().Say(hello),
      Talk().Do(Step::kConnect).Say(Greeting{.version = kWireVersion + 1}),
  };
}

std::vector<Seed> DiallerSeeds() {
  std::vector<Seed> seeds{
      Talk().Greet().Say(Verdict{Ruling::kWelcome}),
      Talk().Greet().Do(Step::kHangUp).Do(Step::kElapse, 10).Do(Step::kElapse, 250),
      Talk().Greet().Do(Step::kLeave),
      Talk().Do(Step::kConnect).Say(Greeting{.version = kWireVersion + 1}),
      Talk().Do(Step::kConnect).Say(uint16_t{0x0315}),
  };
  for (uint8_t ruling = 1; ruling <= static_cast<uint8_t>(Ruling::kExhausted); ruling++) {
    seeds.push_back(Talk(ruling).Greet().Swear(Verdict{static_cast<Ruling>(ruling)}).Do(Step::kElapse, 1));
    // The same ruling on a second stripe.
    Talk talk = Talk(kStriped).Greet().Swear(Verdict{Ruling::kWelcome}).Say(Greeting{.nonce = kFarNonce});
    seeds.push_back(talk.Swear(Verdict{static_cast<Ruling>(ruling)}).Do(Step::kElapse, 9).Do(Step::kLeave));
  }
  return seeds;
}

}  // namespace

const Target kListener{"listener", RunHandshake<Side::kListening>, ListenerSeeds};
const Target kDialler{"dialler", RunHandshake<Side::kDialling>, DiallerSeeds};

}  // namespace allranks::fuzz

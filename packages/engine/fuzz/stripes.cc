// A striped stream between two ends, whose stripes are attached, served and cut in any order. What is read
// must be what was sent. The fuzzer may also write records of its own, and then only safety is expected.
#include <array>
#include <cstring>

#include "links/striped_stream.h"
#include "memory_link.h"
#include "target.h"
#include "wire/stripe.h"

namespace allranks::fuzz {
namespace {

// A move is this, a byte that chooses a stripe and an end, and a size.
enum class StripeMove : uint8_t { kSend, kReceive, kServe, kAttach, kVisit, kForge, kCut, kElapse, kCount };

constexpr size_t kStripes = 3;

// The bytes that are sent, from any offset on. Their period fits no record and no block.
uint8_t* Pattern(uint64_t offset) {
  constexpr size_t kPeriod = 251;
  static Bytes bytes = [] {
    Bytes all(kPeriod + (1 << 18));
    for (size_t i = 0; i < all.size(); i++) all[i] = static_cast<uint8_t>(i % kPeriod);
    return all;
  }();
  return &bytes[offset % kPeriod];
}

// One thread only.
class StripeScene final : Link::Acceptor, Connection::Handler {
 public:
  StripeScene(const allranks_link_table* table, std::span<const allranks_option> options, Sleeper& sleeper)
      : link_(table, options, sleeper), striping_(&kStripingLink, {}, sleeper) {
    link_.set_acceptor(*this);
    for (size_t stripe = 0; stripe < kStripes; stripe++) {
      loose_[kWriter][stripe] = Connect(link_, link_.address());
      forgeable_[stripe] = loose_[kWriter][stripe].get();
    }
    link_.Progress();
    for (const size_t end : {kWriter, kReader}) {
      ends_[end] = Connect(striping_, "");
      stream(end).SetStripeCount(kStripes);
      Attach(end, 0);
    }
  }

  void Play(Input& input) {
    const auto move = static_cast<StripeMove>(input.Byte() % static_cast<uint8_t>(StripeMove::kCount));
    const uint8_t choice = input.Byte();
    const size_t stripe = choice / 2 % kStripes;
    const size_t size = input.Read<uint16_t>();
    if (move == StripeMove::kSend) Send(choice, size * (1 + choice % 3));
    if (move == StripeMove::kReceive) Receive(choice, size);
    if (move == StripeMove::kServe) Serve();
    if (move == StripeMove::kAttach) Attach(choice % 2, stripe);
    if (move == StripeMove::kVisit) stream(kWriter).VisitAllStripes();
    if (move == StripeMove::kForge) Forge(stripe, input.Blob());
    if (move == StripeMove::kCut && loose_[choice % 2][stripe] != nullptr) Cut(choice % 2, stripe);
    if (move == StripeMove::kElapse) stream(kReader).Tick(static_cast<Time>(size) * kMillisecond);
  }

  // Reads only when the link says so, as an engine that sleeps would.
  void Finish() {
    for (size_t stripe = 0; stripe < kStripes; stripe++) Attach(kReader, stripe);
    for (int idle = 0; idle < 64 && !failed_;) {
      reported_ = false;
      Serve();
      idle = reported_ && Receive(0, 1 << 16) ? 0 : idle + 1;
    }
    Expect(forged_ || cut_ || (!failed_ && received_ == sent_), "all that was sent is reported and read");
    ends_[kWriter].reset();
    loose_[kWriter] = {};
    stream(kReader).Tick(kSecond);
    for (int turn = 0; turn < 1 << 16 && !failed_; turn++) {
      reported_ = false;
      Serve();
      if (!reported_ || !Receive(0, 1 << 16)) stream(kReader).Tick(kSecond);
    }
    Expect(failed_, "the stream ends when its stripes have");
  }

 private:
  static constexpr size_t kWriter = 0;
  static constexpr size_t kReader = 1;

  void OnAccepted(std::unique_ptr<Connection> connection) override {
    connection->set_handler(*this);
    loose_[kReader][accepted_++] = std::move(connection);
  }
  void OnExhausted(const std::string&) override {}
  void OnReady() override { reported_ = true; }

  std::unique_ptr<Connection> Connect(Link& link, const std::string& address) {
    return std::make_unique<Connection>(link, address, static_cast<Handler&>(*this));
  }
  StripedStream& stream(size_t end) { return StripedStream::Of(*ends_[end]); }

  void Attach(size_t end, size_t stripe) {
    if (loose_[end][stripe] != nullptr) stream(end).Attach(stripe, std::move(loose_[end][stripe]), {});
  }

  void Cut(size_t end, size_t stripe) {
    loose_[end][stripe].reset();
    forgeable_[stripe] = nullptr;
    cut_ = true;
  }

  void Forge(size_t stripe, ByteView bytes) {
    const allranks_span span{const_cast<uint8_t*>(bytes.data()), bytes.size()};
    if (forgeable_[stripe] == nullptr || bytes.empty()) return;
    forgeable_[stripe]->Send({&span, 1});
    forged_ = true;
  }

  void Serve() {
    link_.Progress();
    striping_.Progress();
  }

  void Send(size_t first, size_t second) {
    const allranks_span spans[] = {{Pattern(sent_), first}, {Pattern(sent_ + first), second}};
    const int64_t sent = ends_[kWriter]->Send(spans);
    Expect(sent >= 0 && static_cast<size_t>(sent) <= first + second, "a send takes no more than it is given");
    sent_ += static_cast<uint64_t>(sent);
  }

  bool Receive(size_t first, size_t second) {
    Bytes bytes(first + second + 1);
    const allranks_span spans[] = {{bytes.data(), first}, {&bytes[first], second + 1}};
    const int64_t got = ends_[kReader]->Receive(spans);
    Expect(!failed_ || got < 0, "a failure is final");
    failed_ = got < 0;
    if (got <= 0) return false;
    const auto size = static_cast<size_t>(got);
    Expect(size <= bytes.size(), "a receive gives no more than there is room for");
    Expect(forged_ || std::memcmp(bytes.data(), Pattern(received_), size) == 0, "bytes come in their order");
    received_ += size;
    return true;
  }

  Link link_;
  Link striping_;
  std::array<std::unique_ptr<Connection>, kStripes> loose_[2];  // not attached yet, by end
  std::unique_ptr<Connection> ends_[2];
  Connection* forgeable_[kStripes] = {};  // the writer's, which last unless they are cut
  size_t accepted_ = 0;
  uint64_t sent_ = 0;
  uint64_t received_ = 0;
  bool reported_ = false;
  bool forged_ = false;
  bool cut_ = false;
  bool failed_ = false;
};

void RunStripes(Input& input) {
  static Sleeper sleeper;
  const uint8_t variety = input.Byte();
  const std::string seed = std::to_string(variety >> 1);
  const allranks_option option{"seed", seed.c_str()};
  StripeScene scene((variety & 1) != 0 ? &test::kPeekingMemoryLink : &test::kMemoryLink, {&option, 1},
                    sleeper);
  for (int moves = 0; moves < 48 && !input.empty(); moves++) scene.Play(input);
  scene.Finish();
}

std::vector<Seed> StripeSeeds() {
  using enum StripeMove;
  const auto play = [](uint8_t variety, std::initializer_list<std::pair<StripeMove, uint8_t>> moves) {
    Seed seed = Seed().Put(variety);
    for (const auto& [move, choice] : moves) seed.Put(move, choice, uint16_t{50'000});
    return seed;
  };
  std::vector<Seed> seeds{
      play(0, {{kCut, 2}, {kAttach, 3}, {kServe, 0}, {kSend, 2}, {kServe, 0}, {kElapse, 0}, {kReceive, 0}}),
      play(0, {{kAttach, 2}, {kCut, 3}, {kSend, 2}, {kSend, 2}, {kServe, 0}}),
      play(0, {{kForge, 0}}).Blob(BytesOf(RecordHeader{0, kStripes})),
      play(1, {{kForge, 0}}).Blob(BytesOf(RecordHeader{UINT16_MAX, 1})),
  };
  for (uint8_t variety = 0; variety < 4; variety++) {
    seeds.push_back(play(variety, {{kAttach, 2},
                                   {kSend, 2},
                                   {kAttach, 4},
                                   {kVisit, 0},
                                   {kSend, 5},
                                   {kAttach, 5},
                                   {kServe, 0},
                                   {kReceive, 48},
                                   {kSend, 0}}));
  }
  return seeds;
}

}  // namespace

const Target kStripedStream{"stripes", RunStripes, StripeSeeds};

}  // namespace allranks::fuzz

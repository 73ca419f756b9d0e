// Frames from two authenticated peers, into a context with works of every kind pending, mixed with what the
// rank itself may do meanwhile.
#include <bit>

#include "bench.h"
#include "channels/channel.h"
#include "plans.h"

namespace allranks::fuzz {
namespace {

// A move is this, a byte whose low bit chooses the peer and whose other bits, if not 0, limit the turns that
// follow, and then what the move reads.
enum class Move : uint8_t {
  kFrame,
  kBytes,
  kFiller,
  kStartMore,
  kCancel,
  kElapse,
  kHangUp,
  kLocal,
  kInline,
  kCount
};

constexpr uint64_t kChannel = 1;
// Nothing is pending in this one at first.
constexpr uint64_t kIdleChannel = 3;
constexpr size_t kSmall = 24;
constexpr size_t kMedium = 20'000;
constexpr size_t kLarge = kLargestEagerMessage + 1;
constexpr test::Sum kSums[] = {
    {test::Algorithm::kExchange, 6, 2, 0},  {test::Algorithm::kRing, 15, 2, 0},
    {test::Algorithm::kGather, 40, 30, 0},  {test::Algorithm::kExchange, 2, 8, 0, 3},
    {test::Algorithm::kGather, 2, 8, 0, 1}, {test::Algorithm::kGather, 4096, 4096, 0}};
// From this one on they have one pass, and can run inline.
constexpr size_t kFirstInline = 3;
// This one's input is lent.
constexpr size_t kLending = 5;

const std::shared_ptr<const Plan>& SumPlan(size_t index) {
  static constexpr int kAll[] = {0, 1, 2};
  static const std::shared_ptr<const Plan> kPlans[] = {
      PlanFor(kSums[0], kAll, 0), PlanFor(kSums[1], kAll, 0), PlanFor(kSums[2], kAll, 0),
      PlanFor(kSums[3], kAll, 0), PlanFor(kSums[4], kAll, 0), PlanFor(kSums[5], kAll, 0)};
  return kPlans[index];
}

// One thread only.
class Scene {
 public:
  explicit Scene(uint8_t variety) : bench_(variety), context_(*bench_.context()) {
    bench_.Open(1);
    bench_.Open(2);
    channels_[0] = context_.OpenChannel(Channel::kLowLevel, {0, 1, 2});
    channels_[1] = context_.OpenChannel(kChannel, {0, 1, 2});
    channels_[2] = context_.OpenChannel(kIdleChannel, {0, 1, 2});
    loan_ = Exposure::Lend(bench_.far_end(0), {lent_.get(), kMedium});
    loan_key_ = loan_->key();
    allocated_ = bench_.link().Allocate(kSums[kLending].count * sizeof(uint64_t));
    window_key_ = context_.windows().Expose({window_.data(), window_.size()});
    for (uint8_t kind = 0; kind < kKinds; kind++) StartWork(kind);
  }
  ~Scene() { context_.windows().Release(window_key_.id); }

  uint64_t window() const { return window_key_.id; }

  void Play(Input& input) {
    const auto move = static_cast<Move>(input.Byte() % static_cast<uint8_t>(Move::kCount));
    const uint8_t how = input.Byte();
    const size_t connection = how & 1;
    if (move == Move::kFrame) SendFrame(connection, input);
    if (move == Move::kBytes) bench_.Write(connection, input.Blob());
    if (move == Move::kFiller) bench_.Write(connection, Bytes(input.Read<uint16_t>(), 0x5a));
    if (move == Move::kStartMore) StartWork(input.Byte() % kKinds);
    if (move == Move::kCancel) bench_.Cancel(input.Byte());
    if (move == Move::kElapse) bench_.Elapse(10 * kMillisecond * input.Byte());
    if (move == Move::kHangUp) bench_.HangUp(connection);
    if (move == Move::kLocal) ActLocally(input.Byte() % 7);
    if (move == Move::kInline) RunInline(kFirstInline + input.Byte() % 3);
    how > 1 ? bench_.Pump(how / 2 - 1) : bench_.Pump();
  }

 private:
  static constexpr uint8_t kKinds = 11;

  void SendFrame(size_t connection, Input& input) {
    auto header = input.Read<Header>();
    const ByteView blob = input.Blob();
    Bytes payload(blob.begin(), blob.end());
    header.length = static_cast<uint32_t>(payload.size());
    // The fuzzer cannot guess a live key, so it asks for one.
    if (Offer offer{}; header.kind == FrameKind::kOffer && payload.size() == sizeof offer) {
      std::memcpy(&offer, payload.data(), sizeof offer);
      if (offer.use == Offer::kFetch) offer.key = source_exposure_->key();
      if (offer.use == Offer::kBorrow) offer.key = loan_key_;
      std::memcpy(payload.data(), &offer, sizeof offer);
    }
    bench_.Write(connection, BytesOf(header));
    bench_.Write(connection, payload);
  }

  void StartWork(uint8_t kind) { bench_.Start(kind < 3 ? NewSum(kind) : NewTransfer(kind)); }

  Call NewCall(size_t index) {
    const size_t bytes = kSums[index].count * sizeof(uint64_t);
    const auto read = [&](size_t i, allranks_memory& memory) {
      memory = index == kLending && i == 0 ? allranks_memory{allocated_.get(), bytes}
                                           : bench_.NewArray((i + 1) * bytes);
    };
    return {*SumPlan(index), 2, read, 1, kSums[index].shortfall};
  }

  std::unique_ptr<Work> NewSum(size_t index) {
    return std::make_unique<Collective>(bench_.engine(), channels_[1], SumPlan(index), NewCall(index));
  }

  void RunInline(size_t index) {
    bench_.Transmit();
    bench_.Run(channels_[2], SumPlan(index), NewCall(index));
  }

  std::unique_ptr<Work> NewTransfer(uint8_t kind) {
    Engine& engine = bench_.engine();
    if (kind == 3) return std::make_unique<PointSend>(engine, channels_[1], 1, 0, bench_.NewArray(kLarge));
    if (kind == 4)
      return std::make_unique<PointSend>(engine, channels_[0], 2, 0, bench_.NewArray(kSmall * 4));
    if (kind == 8 || kind == 9) {
      const auto direction = kind == 8 ? RemoteAccess::Direction::kPut : RemoteAccess::Direction::kGet;
      return std::make_unique<RemoteAccess>(bench_.context(), direction, 1, WindowKey{}, 0,
                                            bench_.NewArray(kSmall));
    }
    return std::make_unique<PointReceive>(engine, channels_[kind % 2],
                                          kind == 7 ? std::vector<int>{} : std::vector{1}, kind,
                                          bench_.NewArray(kind == 5 ? kSmall : kMedium), kind == 10);
  }

  void ActLocally(int deed) {
    if (deed == 0) {
      context_.windows().Release(window_key_.id);
      window_ = Bytes();
    }
    if (deed == 1) channels_[1]->Abort("the fuzzer says so", channels_[1]->finished());
    if (deed == 2) context_.CloseChannel(*channels_[1]);
    if (deed == 3 && channels_[1]->id() == kChannel)
      channels_[1] = context_.OpenChannel(kChannel + 1, {0, 1, 2});
    if (deed == 4) context_.pair(1).SayGoodbye();
    if (deed == 5) context_.Close();
    if (deed == 6) {
      loan_.reset();
      lent_.reset();
    }
  }

  Bytes window_ = Bytes(kMedium);
  Bytes source_ = Bytes(kMedium);
  std::shared_ptr<void> allocated_;
  Bench bench_;
  Context& context_;
  const std::unique_ptr<Exposure> source_exposure_ =
      Exposure::Make(bench_.far_link(), {source_.data(), source_.size()}, ALLRANKS_READ);
  std::shared_ptr<void> lent_ = bench_.far_link().Allocate(kMedium);
  std::unique_ptr<Exposure> loan_;
  allranks_key loan_key_{};
  std::shared_ptr<Channel> channels_[3];
  WindowKey window_key_{};
};

void RunFrames(Input& input) {
  Scene scene(input.Byte());
  for (int moves = 0; moves < 64 && !input.empty(); moves++) scene.Play(input);
}

// What a peer says, after the byte that chooses the link.
struct Speech : Seed {
  explicit Speech(uint8_t variety = 0) { Put(variety); }
  Speech& Frame(const Header& header, ByteView payload = {}, uint8_t how = 0) {
    Put(Move::kFrame, how, header).Blob(payload);
    return *this;
  }
  Speech& Do(Move move, uint8_t argument) {
    Put(move, uint8_t{0}, argument);
    return *this;
  }
};

std::vector<Seed> FrameSeeds() {
  using enum FrameKind;
  const uint64_t window = Scene(0).window();
  const Bytes data(kSmall, 1);
  const Bytes chunk(16, 2);
  const Bytes died = Failure{FailureKind::kDied, 1, {{2}}, "gone"}.Encode();
  const Bytes timeout = Failure{FailureKind::kTimeout, 1, {{2, Status{}, Signature{}}}, "", 0}.Encode();
  const auto point = [](FrameKind kind, uint64_t channel, uint64_t slot) {
    return Header{.kind = kind, .purpose = Purpose::kPoint, .channel = channel, .slot = slot};
  };
  const auto sum = [](FrameKind kind, uint32_t sequence, uint64_t pass, uint64_t ordinal = 0) {
    return Header{.kind = kind,
                  .sequence = sequence,
                  .channel = kChannel,
                  .slot = pass << 32 | ordinal,
                  .signature = SumPlan(sequence)->signature};
  };
  const auto access = [&](FrameKind kind) {
    const auto where = std::bit_cast<Signature>(Access{8, 77});
    return Header{.kind = kind, .purpose = Purpose::kPut, .slot = window, .signature = where};
  };
  const auto plain = [](FrameKind kind, uint64_t slot = 0, uint64_t channel = 0) {
    return Header{.kind = kind, .channel = channel, .slot = slot};
  };
  const Offer streamed{1, kSmall};
  const Offer keyed{1, kMedium, Offer::kFetch};
  const Offer lent{1, kMedium, Offer::kBorrow};
  const auto small = [](FrameKind kind, size_t index, uint32_t sequence = 0) {
    Header header{.kind = kind, .sequence = sequence, .channel = kIdleChannel};
    header.signature = SumPlan(index)->signature;
    header.signature[1] -= static_cast<uint32_t>(kSums[index].shortfall);
    return header;
  };
  // Both peers' messages, which the engine has read before the call or has not, and then two calls.
  const auto inlined = [&](uint8_t variety, size_t index, uint8_t unread) {
    const auto which = static_cast<uint8_t>(index - kFirstInline);
    return Speech(variety)
        .Frame(small(kMessage, index), chunk, unread)
        .Frame(small(kMessage, index), chunk, unread + 1)
        .Do(Move::kInline, which)
        .Frame(small(kMessage, index, 1), chunk, unread)
        .Do(Move::kInline, which);
  };

  Speech exchange(5);
  for (uint64_t pass = 0; pass < 3; pass++) {
    exchange.Frame(sum(kMessage, 0, pass), chunk, 1).Frame(sum(kMessage, 0, pass), chunk);
  }
  return {
      exchange.Frame(sum(kMessage, 1, 0, 2), chunk, 1).Frame(sum(kMessage, 1, 0), chunk, 1),
      Speech().Frame(sum(kOffer, 0, 0), BytesOf(Offer{1, 16}), 1).Frame(plain(kData, 1), chunk, 1),
      Speech().Frame(sum(kMessage, 2, 1), chunk).Frame(sum(kProbe, 0, 0)).Do(Move::kCancel, 0),
      Speech(1)
          .Frame(point(kMessage, kChannel, 5), data)
          .Frame(point(kMessage, 2, 5), data)
          .Do(Move::kLocal, 3),
      Speech(4).Frame(point(kOffer, 0, 6), BytesOf(streamed)).Frame(plain(kData, 1), data),
      Speech(2).Frame(point(kOffer, kChannel, 7), BytesOf(keyed)),
      // An offer's number comes back while the fetch of the first is under way.
      Speech(2)
          .Frame(point(kOffer, 0, 6), BytesOf(keyed), 2)
          .Frame(plain(kCancel, 1), timeout, 2)
          .Frame(point(kOffer, 0, 99), BytesOf(keyed)),
      inlined(0, 3, 2),
      inlined(1, 4, 2),
      inlined(0, 4, 0),
      inlined(5, 3, 2),
      Speech(1).Frame(small(kMessage, 4), data, 2).Do(Move::kInline, 1),
      Speech().Frame(small(kOffer, 3), BytesOf(Offer{1, 16, Offer::kBorrow})).Do(Move::kInline, 0),
      // An inline run's loan is answered in time; is asked for by stream; and is refused.
      Speech(1).Frame(plain(kFetched, 2), {}, 2).Do(Move::kInline, 2),
      Speech(1).Do(Move::kInline, 2).Frame(plain(kAccept, 2)),
      Speech(1).Do(Move::kInline, 2).Frame(plain(kRefuse, 2), timeout),
      Speech(1)
          .Frame(small(kOffer, kLending), BytesOf(Offer{1, 32 << 10, Offer::kBorrow}), 2)
          .Do(Move::kInline, 2),
      // A loan is read; is recalled first; and is read for a receive that then gives up.
      Speech().Frame(point(kOffer, 0, 6), BytesOf(lent)).Frame(plain(kData, 1)),
      Speech(1)
          .Do(Move::kLocal, 6)
          .Frame(point(kOffer, 0, 6), BytesOf(lent))
          .Frame(plain(kCancel, 1), timeout),
      Speech()
          .Frame(point(kOffer, 0, 6), BytesOf(lent))
          .Do(Move::kCancel, 6)
          .Do(Move::kStartMore, 6)
          .Frame(plain(kData, 1)),
      Speech().Frame(plain(kAccept, 1)).Frame({.kind = kCredit, .credit = 256}),
      Speech(2).Frame(plain(kFetched, 1)),
      Speech().Frame(point(kReserved, 0, 10), data).Frame(plain(kRefill, 256, kChannel)),
      // A receive gives up in the middle of a message, and in the middle of a fetch.
      Speech()
          .Frame(point(kOffer, 0, 6), BytesOf(streamed))
          .Frame(plain(kData, 1), chunk)
          .Do(Move::kCancel, 6)
          .Do(Move::kStartMore, 6)
          .Frame(plain(kData, 1), Bytes(kSmall - chunk.size(), 3)),
      Speech(2)
          .Frame(point(kOffer, 0, 6), BytesOf(keyed), 2)
          .Do(Move::kCancel, 6)
          .Do(Move::kStartMore, 6)
          .Frame(plain(kData, 1)),
      Speech().Frame(plain(kRefuse, 1), timeout).Frame(plain(kPing)).Frame(plain(kPong)),
      Speech()
          .Frame(plain(kQuery, 0, kChannel))
          .Do(Move::kElapse, 201)
          .Frame(plain(kStatus, 0, kChannel), BytesOf(Status{1, 0}))
          .Frame(plain(kStatus, 0, kChannel), BytesOf(Status{}), 1),
      Speech().Frame(plain(kNotice, 2), died).Do(Move::kElapse, 50),
      Speech().Frame(plain(kNotice, 0), died),
      Speech().Frame(plain(kCallBack), BytesOf(std::array{1, 2, -1, 0})),
      Speech().Frame(plain(kNotice, 1, kChannel), timeout),
      Speech().Frame(plain(kLeave, 1, kChannel)).Frame(plain(kGoodbye)).Do(Move::kLocal, 5),
      Speech().Frame(access(kMessage), data).Frame(access(kGet), BytesOf(uint64_t{kSmall})),
      Speech(2)
          .Frame(access(kOffer), BytesOf(streamed))
          .Frame(access(kGet), BytesOf(uint64_t{999}))
          .Do(Move::kLocal, 0),
      Speech()
          .Frame(plain(kAnswer, 1))
          .Frame({.kind = kMessage, .purpose = Purpose::kReply, .slot = 2}, data),
      Speech().Frame(plain(kAnswer, 2), died).Do(Move::kHangUp, 0),
      Seed()
          .Put(uint8_t{8}, Move::kBytes, uint8_t{0})
          .Blob(BytesOf(Header{.kind = kMessage, .purpose = Purpose::kPoint, .length = kMedium, .slot = 6}))
          .Put(Move::kFiller, uint8_t{0}, uint16_t{kMedium}),
  };
}

}  // namespace

const Target kFrames{"frames", RunFrames, FrameSeeds};

}  // namespace allranks::fuzz

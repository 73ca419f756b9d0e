#include "bench.h"

#include "channels/channel.h"
#include "channels/inline_run.h"
#include "memory_link.h"

namespace allranks::fuzz {
namespace {

Sleeper& UnusedSleeper() {
  static Sleeper sleeper;
  return sleeper;
}

}  // namespace

Bench::Bench(uint8_t variety)
    : sleeper_(UnusedSleeper()), far_link_(&test::kMemoryLink, {}, sleeper_), engine_({}, sleeper_) {
  far_link_.set_acceptor(*this);
  const std::string seed = std::to_string(variety >> 2);
  const allranks_option options[] = {{"seed", seed.c_str()}, {"direct", (variety & 2) != 0 ? "64" : "0"}};
  listener_ =
      engine_.Listen((variety & 1) != 0 ? &test::kPeekingMemoryLink : &test::kMemoryLink, options).get();
  context_ = engine_.NewContext({0, kSize, kIds[0], kGeneration, kKey, kSecond, {listener_}});
}

Bench::~Bench() {
  engine_.Retire(*context_);
  Reap();
  Expect(arrays_.empty() && !engine_.has_pending(), "every work settles when its context is severed");
}

void Bench::SetRoute(int peer, size_t stripes) {
  // The first address refuses, so that the dialler has to move on.
  const Path path{listener_, {"nowhere", far_link_.address()}};
  context_->pair(peer).SetRoute({std::vector(stripes, path), kIds[peer], kKey});
}

void Bench::Open(int peer) {
  context_->pair(peer).Open(0, std::make_unique<Connection>(listener_->link(), far_link_.address(), *this),
                            {});
  far_link_.Progress();
}

void Bench::DialListener() {
  OnAccepted(std::make_unique<Connection>(far_link_, listener_->link().address(), *this));
}

void Bench::OnAccepted(std::unique_ptr<Connection> connection) {
  connection->set_handler(*this);
  far_ends_.push_back({std::move(connection)});
}

void Bench::Write(size_t connection, ByteView bytes) { Append(far_ends_[connection].unsent, bytes); }

allranks_memory Bench::NewArray(size_t size) { return {next_arrays_.emplace_back(size).data(), size}; }

void Bench::Start(std::unique_ptr<Work> work) {
  Work& started = *work;
  started.deadline = Now() + skew_ + 2 * kSecond;
  engine_.Start(started);
  if (!started.settled()) {
    engine_.Keep(std::move(work));
    arrays_[started.ticket] = std::move(next_arrays_);
  }
  next_arrays_.clear();
  Reap();
}

void Bench::Run(const std::shared_ptr<Channel>& channel, const std::shared_ptr<const Plan>& plan,
                const Call& call) {
  InlineRun run(*channel, call);
  if (run.Begin(true) && run.Advance(2) == InlineRun::State::kFinished) return next_arrays_.clear();
  Start(std::make_unique<Collective>(engine_, channel, plan, call, run.TakeProgress()));
}

void Bench::Cancel(size_t choice) {
  if (arrays_.empty()) return;
  Work* work = engine_.Find(std::next(arrays_.begin(), static_cast<int>(choice % arrays_.size()))->first);
  if (work != nullptr && !work->ended()) work->Cancel("the fuzzer says so");
}

void Bench::Pump(int most_turns) {
  engine_.Settle();
  Reap();
  // Not all that a turn does counts as movement: a step of a handshake does not.
  for (int turn = 0, idle = 0; turn < most_turns && idle < 3; turn++) {
    bool moved = Transmit();
    engine_.SweepSoon();
    moved = engine_.Turn(Now() + skew_) || moved;
    Reap();
    idle = moved ? 0 : idle + 1;
  }
}

bool Bench::Transmit() {
  far_link_.Progress();
  bool moved = false;
  for (FarEnd& end : far_ends_) moved = Serve(end) || moved;
  return moved;
}

bool Bench::Serve(FarEnd& end) {
  if (end.connection == nullptr) return false;
  static uint8_t input[64 << 10];
  const int64_t got = end.connection->Read(input, sizeof input);
  if (got > 0 && end.heard.size() < 256) Append(end.heard, {input, std::min<size_t>(got, 256)});
  const allranks_span span{end.unsent.data(), end.unsent.size()};
  const int64_t sent = end.unsent.empty() ? 0 : end.connection->Send({&span, 1});
  if (sent > 0) end.unsent.erase(end.unsent.begin(), end.unsent.begin() + sent);
  return got > 0 || sent > 0;
}

void Bench::Reap() {
  for (const auto& work : engine_.settled()) Expect(arrays_.erase(work->ticket) == 1, "a work settles once");
  engine_.settled().clear();
}

}  // namespace allranks::fuzz

#include "progress/engine.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "channels/collective.h"
#include "links/loopback.h"
#include "links/striped_stream.h"

namespace allranks {
namespace {

constexpr Time kTick = 100 * kMillisecond;
// Asking a few pairs directly saves a system call for each message. All links are still asked this often.
constexpr size_t kMostPolledPairs = 3;
constexpr Time kSweep = 50 * kMicrosecond;
// How long a bulk work may go without finishing a step, and still count as moving.
constexpr Time kBulkPause = 2 * kMillisecond;
// The local work of one turn, in bytes. It bounds how long a call can hold the JavaScript thread.
constexpr int64_t kLocalBudget = 512 << 10;
// Enough to empty a link's buffers. It bounds the wait behind a live peer that keeps sending.
constexpr int kMostLastSweeps = 64;
// Tickets stay small integers for V8.
constexpr Ticket kLastTicket = (1u << 30) - 1;
constexpr size_t kStaging = sizeof(Header) + kLargestEagerMessage;

}  // namespace

Engine::Engine(const Digest& seed, Sleeper& sleeper)
    : sleeper_(sleeper),
      seed_(seed),
      staging_(new uint8_t[kStaging + kCacheLine]),
      loopback_(&kLoopbackLink, {}, sleeper) {}

// NOLINTNEXTLINE(bugprone-exception-escape)
Engine::~Engine() { UnlistenAll(); }

std::span<uint8_t> Engine::staging() {
  // Placed so that the payload after a header starts on a cache line.
  const uintptr_t payload = reinterpret_cast<uintptr_t>(staging_.get()) + sizeof(Header);
  return {staging_.get() + (kCacheLine - payload % kCacheLine) % kCacheLine, kStaging};
}

Link& Engine::striping() {
  if (!striping_) striping_.emplace(&kStripingLink, std::span<const allranks_option>(), sleeper_);
  return *striping_;
}

Id Engine::NewNonce() {
  Id nonce;
  std::memcpy(nonce.data(), Hmac(seed_, BytesOf(++nonces_)).data(), nonce.size());
  return nonce;
}

std::shared_ptr<Listener> Engine::Listen(const allranks_link_table* table,
                                         std::span<const allranks_option> options) {
  if (listeners_.empty()) last_tick_ = Now();
  TickBy(Now() + kTick);
  return listeners_.emplace_back(std::make_shared<Listener>(*this, table, options));
}

void Engine::Unlisten(Listener& listener) {
  for (const auto& context : std::vector(contexts_)) {
    if (std::ranges::count(context->settings().listeners, &listener) > 0) Retire(*context);
  }
  std::erase_if(listeners_, [&](const auto& other) { return other.get() == &listener; });
}

void Engine::UnlistenAll() {
  while (!contexts_.empty()) Retire(*std::shared_ptr(contexts_.back()));
  listeners_.clear();
}

std::shared_ptr<Context> Engine::NewContext(Context::Settings settings) {
  return contexts_.emplace_back(std::make_shared<Context>(*this, std::move(settings)));
}

void Engine::Retire(Context& context) {
  context.Sever();
  Settle();
  const auto belongs = [&](const Pair* pair) { return &pair->context() == &context; };
  std::erase_if(watched_, belongs);
  std::erase_if(reading_, belongs);
  std::erase_if(to_flush_next_turn_, belongs);
  std::erase_if(contexts_, [&](const auto& other) { return other.get() == &context; });
}

Context* Engine::FindContext(const Id& id) const {
  const auto found =
      std::ranges::find(contexts_, id, [](const auto& context) { return context->settings().id; });
  return found != contexts_.end() ? found->get() : nullptr;
}

void Engine::ForgetArray(uint64_t array) {
  for (const auto& listener : listeners_) listener->link().Forget(array);
}

void Engine::Start(Work& work) {
  local_budget_ = kLocalBudget;
  work.Start();
  Settle();
}

void Engine::Keep(std::unique_ptr<Work> work) {
  do last_ticket_ = last_ticket_ % kLastTicket + 1;
  while (pending_.contains(last_ticket_));
  work->ticket = last_ticket_;
  if (work->bulk) bulk_++;
  deadlines_.Add(*work);
  Work& kept = *pending_.emplace(last_ticket_, std::move(work)).first->second;
  if (kept.settled()) OnSettled(kept);
}

Work* Engine::Find(Ticket ticket) const {
  const auto found = pending_.find(ticket);
  return found != pending_.end() ? found->second.get() : nullptr;
}

void Engine::NoteBulk() { bulk_moves_until_ = Now() + kBulkPause; }

void Engine::OnSettled(Work& work) {
  if (work.ticket == 0) return;
  if (work.bulk) bulk_--;
  deadlines_.Remove(work);
  std::unique_ptr<Work>& place = settled_.emplace_back();  // If this throws, the work and its pins stay.
  place = std::move(pending_.extract(work.ticket).mapped());
}

void Engine::Schedule(Collective& collective) {
  if (!std::exchange(collective.scheduled, true)) scheduled_.push_back(&collective);
}

void Engine::Unschedule(Collective& collective) {
  if (std::exchange(collective.scheduled, false)) std::erase(scheduled_, &collective);
  std::erase(computing_, &collective);
}

void Engine::ScheduleReading(Pair& pair) {
  if (std::ranges::count(reading_, &pair) == 0) reading_.push_back(&pair);
}

void Engine::FlushNextTurn(Pair& pair) {
  if (std::ranges::count(to_flush_next_turn_, &pair) == 0) to_flush_next_turn_.push_back(&pair);
}

void Engine::Advance() {
  do {
    while (!scheduled_.empty() || !to_flush_.empty()) {
      while (!scheduled_.empty()) {
        Collective& collective = *scheduled_.back();
        scheduled_.pop_back();
        collective.scheduled = false;
        collective.StartTransfers();
        if (collective.has_local_work() && std::ranges::count(computing_, &collective) == 0) {
          computing_.push_back(&collective);
        }
      }
      for (size_t i = 0; i < to_flush_.size(); i++) to_flush_[i]->Flush();
      to_flush_.clear();
    }
  } while (DoLocalWork());
}

// Comes after the flushes, so that the peers have their data while this rank computes.
bool Engine::DoLocalWork() {
  if (local_budget_ <= 0) return false;
  if (!reading_.empty()) {
    Pair& pair = *reading_.front();
    reading_.erase(reading_.begin());
    if (pair.inbox().has_loans()) local_budget_ -= static_cast<int64_t>(pair.inbox().ReadLoan());
    if (pair.inbox().has_loans()) ScheduleReading(pair);
    if (bulk_ > 0) NoteBulk();
    moved_ = true;
    return true;
  }
  if (computing_.empty()) return false;
  Collective& collective = *computing_.front();
  local_budget_ -= static_cast<int64_t>(collective.DoLocalWork());
  computing_.erase(computing_.begin());
  if (collective.has_local_work()) computing_.push_back(&collective);
  moved_ = true;
  return true;
}

void Engine::Sweep() {
  loopback_.Progress();
  for (const auto& listener : listeners_) moved_ |= listener->link().Progress();
  if (striping_) striping_->Progress();
}

// Programs die of their peers' deaths, and this one may have slept through several. So it hears everyone
// before it blames anyone. Failing any word, the first to end is the likeliest cause, except that a peer that
// was cut short may have had its word stuck behind data.
void Engine::FindFirstDeath() {
  int sweeps = 0;
  do {
    moved_ = false;
    Sweep();
  } while (moved_ && ++sweeps < kMostLastSweeps);
  for (size_t i = 0; i < to_tear_down_.size(); i++) to_tear_down_[i]->ReadLastWords();
  std::ranges::stable_sort(to_tear_down_, {}, &Pair::was_cut_short);
  moved_ = true;
}

void Engine::SettleAll() {
  Advance();
  while (!to_tear_down_.empty()) {
    if (std::ranges::any_of(to_tear_down_, &Pair::has_vanished)) FindFirstDeath();
    for (Pair* pair : std::exchange(to_tear_down_, {})) pair->TearDown();
    Advance();
  }
}

bool Engine::Turn(Time now) {
  moved_ = false;
  local_budget_ = kLocalBudget;
  std::erase_if(watched_, [](Pair* pair) { return !pair->KeepWatching(); });
  const bool ticks = now >= next_tick_;
  const bool expires = now >= deadlines_.next();
  if (ticks || expires || now >= next_sweep_ || watched_.empty() || watched_.size() > kMostPolledPairs) {
    next_sweep_ = now + kSweep;
    Sweep();
  } else {
    for (size_t i = 0, count = watched_.size(); i < count; i++) watched_[i]->OnReady();
  }
  for (Pair* pair : to_flush_next_turn_) pair->ScheduleFlush();
  to_flush_next_turn_.clear();
  if (ticks) Tick(now);
  if (expires) deadlines_.Expire(now, kTick);
  Settle();
  return moved_;
}

const Pair* Engine::RivalForCore() const {
  const auto found =
      std::ranges::find_if(watched_, [core = CurrentCore()](Pair* pair) { return pair->LastRanOn(core); });
  return found != watched_.end() ? *found : nullptr;
}

void Engine::Tick(Time now) {
  const Time gap = now - std::exchange(last_tick_, now);
  // If this process was stopped, that time does not count against its peers.
  const Time elapsed = std::min(gap, 2 * kTick);
  next_tick_ = listeners_.empty() ? kNever : now + kTick;
  for (const auto& listener : listeners_) listener->Tick(now);
  for (const auto& context : contexts_) context->Tick(now, elapsed);
  const auto holds = [](const auto& context) { return context->timeout_holds > 0; };
  if (std::ranges::any_of(contexts_, holds)) deadlines_.Postpone(gap);
}

Time Engine::Arm(Time now, std::vector<int64_t>& descriptors) {
  descriptors.clear();
  if (!computing_.empty() || !reading_.empty() || !to_flush_next_turn_.empty()) return 0;
  Time duration = std::min(std::max(std::min(next_tick_, deadlines_.next()), now) - now, loopback_.Arm());
  if (striping_) duration = std::min(duration, striping_->Arm());
  for (const auto& listener : listeners_) {
    duration = std::min(duration, listener->link().Arm());
    if (listener->link().descriptor() >= 0) descriptors.push_back(listener->link().descriptor());
  }
  next_sweep_ = std::min(next_sweep_, now);
  return duration;
}

}  // namespace allranks

// Everything that one JavaScript environment has under way, and the turns that move it forward.
// It has no thread and no lock of its own: the Driver decides who may touch it when.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "channels/context.h"
#include "connect/listener.h"
#include "pairs/message_pool.h"
#include "progress/deadlines.h"
#include "progress/work.h"

namespace allranks {

class Collective;

class Engine {
 public:
  // `seed` is secret and random.
  Engine(const Digest& seed, Sleeper& sleeper);
  // An owner that must outlive an exception calls UnlistenAll first, which leaves this nothing to do.
  ~Engine();  // NOLINT(bugprone-exception-escape)

  // From the top level only.
  std::shared_ptr<Listener> Listen(const allranks_link_table* table,
                                   std::span<const allranks_option> options);
  // Severs the contexts that use it.
  void Unlisten(Listener& listener);
  void UnlistenAll();
  std::shared_ptr<Context> NewContext(Context::Settings settings);
  // Severs it if need be. It then only fails the works that are started on it.
  void Retire(Context& context);
  void ForgetArray(uint64_t array);
  // These two are all that is safe after an exception. Once the links are closed, nothing touches an array.
  void CloseLinks() noexcept {
    for (const auto& listener : listeners_) listener->link().Close();
  }
  template <typename Visit>
  void ForEachWork(Visit visit) {
    for (const auto& [ticket, work] : pending_) visit(work.get());
    for (const auto& work : settled_) visit(work.get());
  }
  void Start(Work& work);
  // Takes a work that has started, and gives it a ticket.
  void Keep(std::unique_ptr<Work> work);
  Work* Find(Ticket ticket) const;
  std::vector<std::unique_ptr<Work>>& settled() { return settled_; }
  bool has_pending() const { return !pending_.empty(); }
  bool is_newest_pending() const { return pending_.contains(last_ticket_); }
  // Whether a bulk work is moving. One that waits for a peer needs no thread to itself.
  bool IsBusyWithBulk(Time now) const { return bulk_ > 0 && now < bulk_moves_until_; }
  // Serves the links, or only the pairs that are waited for, and the clock. Says whether anything moved.
  bool Turn(Time now);
  // Whether a turn is overdue for the links and timers that no operation is waiting for.
  bool IsNeglected(Time now) const { return now > next_sweep_ + kMillisecond; }
  // A pair that is waited for and whose peer was last seen on this thread's core, or null.
  const Pair* RivalForCore() const;
  // Does all that was put off until the stack had unwound.
  void Settle() {
    if (!scheduled_.empty() || !to_flush_.empty() || !to_tear_down_.empty() || !reading_.empty() ||
        !computing_.empty())
      SettleAll();
  }
  // Prepares to sleep, and gives for how long and on what.
  Time Arm(Time now, std::vector<int64_t>& descriptors);

  // From anywhere inside.
  Sleeper& sleeper() const { return sleeper_; }
  Link& loopback() { return loopback_; }
  Link& striping();
  MessagePool& messages() { return messages_; }
  std::span<uint8_t> staging();
  const std::vector<std::shared_ptr<Context>>& contexts() const { return contexts_; }
  Context* FindContext(const Id& id) const;
  Id NewNonce();
  // Starts the steps that are ready and writes what they send. It tears nothing down.
  void Advance();
  void Schedule(Collective& collective);
  void Unschedule(Collective& collective);
  void ScheduleFlush(Pair& pair) { to_flush_.push_back(&pair); }
  void ScheduleReading(Pair& pair);
  void FlushNextTurn(Pair& pair);
  void ScheduleTearDown(Pair& pair) { to_tear_down_.push_back(&pair); }
  void Watch(Pair& pair) { watched_.push_back(&pair); }
  void SweepSoon() { next_sweep_ = std::min(next_sweep_, Now()); }
  void TickBy(Time time) { next_tick_ = std::min(next_tick_, time); }
  void NoteMovement() { moved_ = true; }
  void NoteBulk();
  void OnSettled(Work& work);

 private:
  void SettleAll();
  bool DoLocalWork();
  void Sweep();
  void FindFirstDeath();
  void Tick(Time now);

  Sleeper& sleeper_;
  const Digest seed_;
  uint64_t nonces_ = 0;
  MessagePool messages_;
  std::unique_ptr<uint8_t[]> staging_;
  Link loopback_;
  std::optional<Link> striping_;  // from the first striped pair on
  std::vector<std::shared_ptr<Listener>> listeners_;
  std::vector<std::shared_ptr<Context>> contexts_;

  std::unordered_map<Ticket, std::unique_ptr<Work>> pending_;
  std::vector<std::unique_ptr<Work>> settled_;
  Ticket last_ticket_ = 0;
  Deadlines deadlines_;
  size_t bulk_ = 0;
  Time bulk_moves_until_ = 0;

  std::vector<Collective*> scheduled_;
  std::vector<Collective*> computing_;  // have local steps to do
  std::vector<Pair*> reading_;          // have loans to read
  std::vector<Pair*> to_flush_;
  std::vector<Pair*> to_flush_next_turn_;
  std::vector<Pair*> to_tear_down_;
  std::vector<Pair*> watched_;
  int64_t local_budget_ = 0;
  bool moved_ = false;
  Time next_sweep_ = 0;
  Time next_tick_ = kNever;
  Time last_tick_ = 0;
};

}  // namespace allranks

// The executor: one run of a plan. Only under the engine's lock.
#pragma once

#include <memory>
#include <vector>

#include "channels/call.h"
#include "pairs/transfer.h"
#include "progress/work.h"

namespace allranks {

class Channel;

// What a run needs besides its arrays. A channel lends the same one to each of its collectives in turn.
struct Workspace {
  // How many passes are under way at a time: enough to keep a link busy while a chunk is reduced, and few
  // enough for their chunks to stay in cache.
  static constexpr size_t kRows = 2;

  // A step in one pass.
  struct Task {
    uint32_t waiting = 0;
    bool started = false;
    Message* early = nullptr;  // came before the step was ready
    uint64_t done = 0;         // of a local step
    Send send;
    Receive receive;
  };
  // A pass under way. Each has a row of the tasks and of the scratch memory.
  struct Pass {
    uint64_t number = 0;
    size_t unfinished = 0;
  };

  // Gives scratch memory, which keeps its contents unless it must grow, or null if there is none.
  uint8_t* Reserve(size_t size);

  Pass passes[kRows];
  std::vector<Task> tasks;  // by row, then step
  std::vector<uint32_t> ready;
  std::vector<uint32_t> local;
  std::unique_ptr<uint8_t[]> scratch;
  size_t scratch_size = 0;
};

// How far an inline run has come: it has done the first steps, but some of those are loans that are still
// out.
struct InlineProgress {
  size_t steps = 0;
  std::vector<InlineLoan> loans;
};

class Collective final : public Work {
 public:
  // `plan` is the call's.
  Collective(Engine& engine, std::shared_ptr<Channel> channel, std::shared_ptr<const Plan> plan, Call call,
             InlineProgress progress = {});

  const Signature& signature() const { return call_.signature(); }
  uint64_t sequence = 0;

  void Start() override;
  void OnDeadline() override;
  void Cancel(const std::string& reason) override;

  // For the channel.
  void Run(std::unique_ptr<Workspace> workspace);
  bool running() const { return workspace_ != nullptr && !ended(); }
  // Whether a message of this operation can be taken: its pass has begun, or never will.
  bool IsDue(const Message& message) const;
  void Take(Message& message);
  void Forget(Message& message);
  // The ranks with which it has a transfer open, ascending.
  std::vector<int> Awaited() const;
  // Changes whenever a step finishes.
  uint64_t steps_done() const { return steps_done_; }

  // For the engine. Starts every transfer that is ready.
  void StartTransfers();
  bool has_local_work() const { return running() && next_local_ < workspace_->local.size(); }
  // Does a slice of local work, and gives its size.
  uint64_t DoLocalWork();
  bool scheduled = false;

 private:
  void OnSent(Send& send) override { Complete(send.index); }
  void OnReceived(Receive& receive, int, uint64_t) override { Complete(receive.index); }
  void OnTransferFailed(const Failure& why) override;
  void Withdraw(const Failure& why) override;

  bool StartPasses();
  void StartTask(uint32_t index);
  void Complete(uint32_t index);
  Call::Pass PassOf(uint32_t index) const;
  size_t RowOf(uint32_t index) const { return index / static_cast<uint32_t>(plan_->steps.size()); }
  const Plan::Step& StepOf(uint32_t index) const {
    return plan_->steps[index % static_cast<uint32_t>(plan_->steps.size())];
  }
  void Reject(Message& message, const std::string& detail);

  std::shared_ptr<Channel> channel_;
  std::shared_ptr<const Plan> plan_;
  const Call call_;
  InlineProgress inline_;
  std::unique_ptr<Workspace> workspace_;
  size_t scratch_per_row_ = 0;
  uint64_t next_pass_ = 0;
  uint64_t passes_done_ = 0;
  uint64_t steps_done_ = 0;
  size_t next_local_ = 0;
};

}  // namespace allranks

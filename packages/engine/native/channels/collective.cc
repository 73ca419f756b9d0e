#include "channels/collective.h"

#include <algorithm>
#include <new>
#include <utility>

#include "channels/channel.h"
#include "channels/context.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// Next to this much data, handing over to the progress thread costs nothing that can be measured.
constexpr uint64_t kBulk = 16 << 20;
// A long local step is done in slices, so that the links are served in between.
constexpr uint64_t kLocalSlice = 512 << 10;
constexpr size_t kLargestKeptScratch = 8 << 20;

size_t WholeLines(size_t size) { return (size + kCacheLine - 1) / kCacheLine * kCacheLine; }

}  // namespace

uint8_t* Workspace::Reserve(size_t size) {
  if (size > scratch_size) {
    size = WholeLines(size);
    scratch.reset(new (std::nothrow) uint8_t[size]);
    scratch_size = scratch ? size : 0;
  }
  return scratch.get();
}

Collective::Collective(Engine& engine, std::shared_ptr<Channel> channel, std::shared_ptr<const Plan> plan,
                       Call call, InlineProgress progress)
    : Work(engine),
      channel_(std::move(channel)),
      plan_(std::move(plan)),
      call_(std::move(call)),
      inline_(std::move(progress)) {
  bulk = plan_->traffic >= kBulk;
}

void Collective::Start() { channel_->Enter(*this); }

void Collective::OnDeadline() {
  // An inquiry that was made for an earlier collective ends without a result if that one finishes after all.
  deadline = Now() + kSecond;
  channel_->Inquire(sequence);
}

void Collective::Cancel(const std::string& reason) { channel_->Abort(reason, sequence); }

void Collective::OnTransferFailed(const Failure& why) {
  if (!ended()) channel_->Fail(why, sequence);
}

void Collective::Run(std::unique_ptr<Workspace> workspace) {
  const size_t rows = std::min<uint64_t>(plan_->passes, Workspace::kRows);
  scratch_per_row_ = WholeLines(plan_->scratch);
  if (const size_t needed = scratch_per_row_ * rows; needed > 0 && workspace->Reserve(needed) == nullptr) {
    Context& context = channel_->context();
    return OnTransferFailed(context.Blame(FailureKind::kResources, context.rank(),
                                          "no memory for " + std::to_string(needed) + " bytes of scratch"));
  }
  if (workspace->tasks.size() < rows * plan_->steps.size())
    workspace->tasks.resize(rows * plan_->steps.size());
  workspace_ = std::move(workspace);
  engine_.Schedule(*this);
}

bool Collective::StartPasses() {
  const size_t steps = plan_->steps.size();
  const uint64_t first = next_pass_;
  while (next_pass_ < plan_->passes && workspace_->passes[next_pass_ % Workspace::kRows].unfinished == 0) {
    const size_t row = next_pass_ % Workspace::kRows;
    workspace_->passes[row] = {next_pass_++, steps};
    for (size_t step = 0; step < steps; step++) {
      Workspace::Task& task = workspace_->tasks[row * steps + step];
      task.waiting = plan_->steps[step].dependencies;
      task.started = step < inline_.steps;
    }
    for (const InlineLoan& loan : inline_.loans) workspace_->tasks[loan.step].started = false;
    for (const uint32_t root : plan_->roots)
      workspace_->ready.push_back(static_cast<uint32_t>(row * steps) + root);
  }
  if (next_pass_ != first) channel_->OfferEarlyMessages();
  return next_pass_ != first;
}

void Collective::StartTransfers() {
  if (!running()) return;
  if (!plan_->steps.empty()) {
    do {
      // By index: a task that finishes at once adds its dependents.
      for (size_t i = 0; i < workspace_->ready.size() && !ended(); i++) StartTask(workspace_->ready[i]);
      workspace_->ready.clear();
    } while (!ended() && StartPasses());
    if (ended() || passes_done_ < plan_->passes) return;
  }
  if (workspace_->scratch_size > kLargestKeptScratch) *workspace_ = {};
  engine_.Unschedule(*this);
  End();
  channel_->OnFinished(std::move(workspace_));
}

Call::Pass Collective::PassOf(uint32_t index) const {
  const size_t row = RowOf(index);
  return {workspace_->passes[row].number, workspace_->scratch.get() + row * scratch_per_row_};
}

void Collective::StartTask(uint32_t index) {
  Workspace::Task& task = workspace_->tasks[index];
  const Plan::Step& step = StepOf(index);
  const Call::Pass pass = PassOf(index);
  const uint64_t bytes = call_.BytesIn(step, pass.number);
  if (std::exchange(task.started, true) || (bytes == 0 && (pass.number > 0 || step.is_local())))
    return Complete(index);
  if (step.is_local()) {
    task.done = 0;
    return workspace_->local.push_back(index);
  }

  Pair& pair = channel_->context().pair(step.peer);
  if (task.early == nullptr && pair.end() != nullptr) return OnTransferFailed(*pair.end());
  if (step.kind == Plan::Kind::kSend) {
    task.send.work = this;
    task.send.index = index;
    task.send.memory = call_.MemoryOf(step.source, pass, bytes);
    task.send.header = {.purpose = Purpose::kCollective,
                        .sequence = static_cast<uint32_t>(sequence),
                        .channel = channel_->id(),
                        .slot = pass.number << 32 | step.ordinal,
                        .signature = signature()};
    const auto loan = std::ranges::find(inline_.loans, index, &InlineLoan::step);
    if (loan == inline_.loans.end()) return pair.outbox().Post(task.send);
    return pair.outbox().TakeOver(task.send, std::move(*loan));
  }
  task.receive = {this, index, call_.MemoryOf(step.target, pass, bytes)};
  task.receive.bypasses_cache = step.bypasses_cache;
  if (step.kind == Plan::Kind::kRecvReduce) {
    task.receive.kernel = plan_->combine;
    task.receive.operand = static_cast<const uint8_t*>(call_.MemoryOf(step.source, pass, bytes).data);
    task.receive.element_size = plan_->element_size;
  }
  if (Message* early = std::exchange(task.early, nullptr)) return pair.inbox().Attach(*early, task.receive);
  pair.inbox().Await(task.receive);
}

uint64_t Collective::DoLocalWork() {
  const uint32_t index = workspace_->local[next_local_];
  Workspace::Task& task = workspace_->tasks[index];
  const Plan::Step& step = StepOf(index);
  const Call::Pass pass = PassOf(index);
  const uint64_t bytes = call_.BytesIn(step, pass.number);
  const uint64_t slice = std::min(bytes - task.done, kLocalSlice);
  call_.Compute(step, pass, task.done, slice);
  task.done += slice;
  if (task.done == bytes) {
    if (++next_local_ * 2 >= workspace_->local.size()) {
      auto& local = workspace_->local;
      local.erase(local.begin(), local.begin() + static_cast<ptrdiff_t>(std::exchange(next_local_, 0)));
    }
    Complete(index);
  }
  return slice;
}

void Collective::Complete(uint32_t index) {
  const size_t row = RowOf(index);
  const auto base = static_cast<uint32_t>(row * plan_->steps.size());
  for (const uint32_t dependent : plan_->steps[index - base].dependents) {
    if (--workspace_->tasks[base + dependent].waiting == 0) workspace_->ready.push_back(base + dependent);
  }
  steps_done_++;
  if (bulk) engine_.NoteBulk();
  if (--workspace_->passes[row].unfinished == 0) passes_done_++;
  engine_.Schedule(*this);
}

bool Collective::IsDue(const Message& message) const {
  const uint64_t pass = message.header.slot >> 32;
  return pass < next_pass_ || pass >= plan_->passes;
}

void Collective::Take(Message& message) {
  const uint64_t pass = message.header.slot >> 32;
  const int64_t step = plan_->FindReceive(message.pair->rank(), static_cast<uint32_t>(message.header.slot));
  const size_t row = pass % Workspace::kRows;
  const bool under_way = workspace_->passes[row].number == pass && workspace_->passes[row].unfinished > 0;
  if (step < 0 || !under_way)
    return Reject(message, "sent a message that the other's schedule does not have");

  const Plan::Step& planned = plan_->steps[static_cast<size_t>(step)];
  Workspace::Task& task = workspace_->tasks[row * plan_->steps.size() + static_cast<size_t>(step)];
  const uint64_t expected = call_.BytesIn(planned, pass);
  const bool posted = task.started && task.receive.pair != nullptr && task.receive.message == nullptr;
  if (message.size != expected) {
    Reject(message, "sent " + std::to_string(message.size) + " bytes where the other expects " +
                        std::to_string(expected));
  } else if (posted) {
    message.pair->inbox().Attach(message, task.receive);
  } else if (task.started || task.early != nullptr || (expected == 0 && pass > 0)) {
    Reject(message, "sent a message too many");
  } else {
    task.early = &message;
    message.keeper = channel_.get();
    if (planned.buffered) message.pair->inbox().Prefetch(message);
  }
}

void Collective::Reject(Message& message, const std::string& detail) {
  channel_->Mismatch(message, sequence, signature(),
                     "rank " + std::to_string(message.pair->rank()) + " " + detail);
}

void Collective::Forget(Message& message) {
  for (Workspace::Task& task : workspace_->tasks) {
    if (task.early == &message) task.early = nullptr;
  }
}

std::vector<int> Collective::Awaited() const {
  std::vector<int> ranks;
  for (const Workspace::Task& task : workspace_->tasks) {
    if (task.receive.pair != nullptr) ranks.push_back(task.receive.pair->rank());
    if (task.send.stage != Send::Stage::kIdle) ranks.push_back(task.send.pair->rank());
  }
  std::ranges::sort(ranks);
  ranks.erase(std::unique(ranks.begin(), ranks.end()), ranks.end());
  return ranks;
}

void Collective::Withdraw(const Failure& why) {
  inline_.loans.clear();
  if (workspace_ == nullptr) return;
  engine_.Unschedule(*this);
  for (Workspace::Task& task : workspace_->tasks) {
    task.send.Withdraw(why);
    task.receive.Withdraw(why);
    if (Message* early = std::exchange(task.early, nullptr)) early->pair->inbox().Drop(*early, why);
  }
}

}  // namespace allranks

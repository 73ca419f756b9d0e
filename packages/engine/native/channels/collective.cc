#include "channels/collective.h"

#include <algorithm>
#include <cstring>
#include <new>
#include <stdexcept>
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

}  // namespace

Collective::Collective(Engine& engine, std::shared_ptr<Channel> channel, std::shared_ptr<const Plan> plan,
                       ArrayList arrays, double factor)
    : Work(engine),
      channel_(std::move(channel)),
      plan_(std::move(plan)),
      arrays_(std::move(arrays)),
      factor_(factor) {
  for (size_t i = 0; i < plan_->array_ends.size(); i++) {
    if (plan_->array_ends[i] > (i < arrays_.size() ? arrays_[i].size : 0)) {
      throw std::invalid_argument("Array " + std::to_string(i) +
                                  " is missing or shorter than the schedule needs");
    }
  }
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
  rows_ = std::min<uint64_t>(plan_->passes, Workspace::kRows);
  scratch_per_row_ = (plan_->scratch + kCacheLine - 1) / kCacheLine * kCacheLine;
  if (const size_t needed = scratch_per_row_ * rows_; needed > workspace->scratch_size) {
    workspace->scratch.reset(new (std::nothrow) uint8_t[needed]);
    workspace->scratch_size = workspace->scratch ? needed : 0;
    if (!workspace->scratch) {
      Context& context = channel_->context();
      return OnTransferFailed(context.Blame(FailureKind::kResources, context.rank(),
                                            "no memory for " + std::to_string(needed) + " bytes of scratch"));
    }
  }
  if (workspace->tasks.size() < rows_ * plan_->steps.size())
    workspace->tasks.resize(rows_ * plan_->steps.size());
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
      task.started = false;
    }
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

allranks_memory Collective::Resolve(const Plan::Place& place, uint32_t index, uint64_t bytes) const {
  if (bytes == 0) return {};
  const size_t row = RowOf(index);
  if (place.array == Plan::kScratch)
    return {&workspace_->scratch[row * scratch_per_row_ + place.offset], bytes};
  allranks_memory memory = arrays_[static_cast<size_t>(place.array)];
  memory.data =
      static_cast<uint8_t*>(memory.data) + place.offset + workspace_->passes[row].number * plan_->stride;
  memory.size = bytes;
  return memory;
}

void Collective::StartTask(uint32_t index) {
  Workspace::Task& task = workspace_->tasks[index];
  const Plan::Step& step = StepOf(index);
  const uint64_t pass = workspace_->passes[RowOf(index)].number;
  const uint64_t bytes = plan_->BytesIn(step, pass);
  task.started = true;
  if (bytes == 0 && (pass > 0 || step.is_local())) return Complete(index);
  if (step.is_local()) {
    task.done = 0;
    return workspace_->local.push_back(index);
  }

  Pair& pair = channel_->context().pair(step.peer);
  if (task.early == nullptr && pair.end() != nullptr) return OnTransferFailed(*pair.end());
  if (step.kind == Plan::Kind::kSend) {
    task.send.work = this;
    task.send.index = index;
    task.send.memory = Resolve(step.source, index, bytes);
    task.send.header = {.purpose = Purpose::kCollective,
                        .sequence = static_cast<uint32_t>(sequence),
                        .channel = channel_->id(),
                        .slot = pass << 32 | step.ordinal,
                        .signature = plan_->signature};
    return pair.outbox().Post(task.send);
  }
  task.receive = {this, index, Resolve(step.target, index, bytes)};
  if (step.kind == Plan::Kind::kRecvReduce) {
    task.receive.kernel = plan_->combine;
    task.receive.operand = static_cast<const uint8_t*>(Resolve(step.source, index, bytes).data);
    task.receive.element_size = plan_->element_size;
  }
  if (Message* early = std::exchange(task.early, nullptr)) return pair.inbox().Attach(*early, task.receive);
  pair.inbox().Await(task.receive);
}

uint64_t Collective::DoLocalWork() {
  const uint32_t index = workspace_->local[next_local_];
  Workspace::Task& task = workspace_->tasks[index];
  const Plan::Step& step = StepOf(index);
  const uint64_t bytes = plan_->BytesIn(step, workspace_->passes[RowOf(index)].number);
  const uint64_t slice = std::min(bytes - task.done, kLocalSlice);
  const auto at = [&](const Plan::Place& place) {
    return static_cast<uint8_t*>(Resolve(place, index, bytes).data) + task.done;
  };
  const size_t count = slice / plan_->element_size;
  if (step.kind == Plan::Kind::kCopy) std::memmove(at(step.target), at(step.source), slice);
  if (step.kind == Plan::Kind::kReduce)
    plan_->combine(at(step.target), at(step.source), at(step.operand), count);
  if (step.kind == Plan::Kind::kMultiply) plan_->multiply(at(step.target), at(step.source), factor_, count);
  if (step.kind == Plan::Kind::kDivide)
    plan_->divide(at(step.target), at(step.source), plan_->divisor, count);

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
  const uint64_t expected = plan_->BytesIn(planned, pass);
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
  if (workspace_ == nullptr) return;
  engine_.Unschedule(*this);
  for (Workspace::Task& task : workspace_->tasks) {
    task.send.Withdraw(why);
    task.receive.Withdraw(why);
    if (Message* early = std::exchange(task.early, nullptr)) early->pair->inbox().Drop(*early, why);
  }
}

}  // namespace allranks

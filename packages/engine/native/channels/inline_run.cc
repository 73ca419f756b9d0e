#include "channels/inline_run.h"

#include "channels/channel.h"
#include "channels/context.h"

namespace allranks {
namespace {

// One record of a shared-memory ring, so that such a message arrives all at once.
constexpr uint64_t kLongestInlineStep = 32 << 10;
// Bounds how long the call holds its thread.
constexpr uint64_t kMostInlineTraffic = 256 << 10;

}  // namespace

bool InlineRun::Begin() {
  const Plan& plan = call_.plan();
  if (plan.passes > 1 || plan.longest_step > kLongestInlineStep || plan.traffic > kMostInlineTraffic ||
      !channel_.is_idle()) {
    return false;
  }
  if (plan.scratch == 0) return true;
  pass_.scratch = channel_.workspace().Reserve(plan.scratch);
  return pass_.scratch != nullptr;
}

InlineRun::State InlineRun::Advance(int polls) {
  for (const std::vector<Plan::Step>& steps = call_.plan().steps; done_ < steps.size(); done_++) {
    if (const State state = Do(steps[done_], polls); state != State::kFinished) return state;
  }
  return channel_.CountInline(call_.signature()) ? State::kFinished : State::kStopped;
}

bool InlineRun::awaits_memory() const {
  return channel_.context().pair(call_.plan().steps[done_].peer).connection().can_peek();
}

bool InlineRun::HasHeardFromThisCore() const {
  const uint16_t core = CurrentCore();
  bool any = false;
  for (const uint32_t index : call_.plan().receives) {
    Pair& pair = channel_.context().pair(call_.plan().steps[index].peer);
    if (!pair.LastRanOn(core)) continue;
    if (index >= done_ && !pair.HasInput()) return false;
    any = true;
  }
  return any;
}

InlineRun::State InlineRun::Do(const Plan::Step& step, int polls) {
  const uint64_t bytes = call_.BytesIn(step, 0);
  if (step.is_local()) {
    if (bytes > 0) call_.Compute(step, pass_, 0, bytes);
    return State::kFinished;
  }
  Pair& pair = channel_.context().pair(step.peer);
  const Header header{.kind = FrameKind::kMessage,
                      .purpose = Purpose::kCollective,
                      .length = static_cast<uint32_t>(bytes),
                      .sequence = static_cast<uint32_t>(channel_.finished()),
                      .channel = channel_.id(),
                      .slot = step.ordinal,
                      .signature = call_.signature()};
  if (step.receives()) return Receive(pair, step, header, polls);
  const uint8_t* const data = bytes > 0 ? call_.AddressOf(step.source, pass_) : nullptr;
  return pair.SendNow(header, data) ? State::kFinished : State::kStopped;
}

InlineRun::State InlineRun::Receive(Pair& pair, const Plan::Step& step, const Header& header, int polls) {
  Destination destination{};
  if (header.length > 0) {
    destination.target = call_.AddressOf(step.target, pass_);
    if (step.kind == Plan::Kind::kRecvReduce) {
      destination.kernel = call_.plan().combine;
      destination.operand = call_.AddressOf(step.source, pass_);
      destination.count = call_.plan().ElementsIn(header.length);
    }
  }
  if (Message* early = channel_.FindEarly(pair, header)) {
    if (!early->complete || !IsSameMessage(early->header, header)) return State::kStopped;
    destination.Fill(early->held.get(), header.length);
    channel_.DropEarly(*early);
    return State::kFinished;
  }
  switch (pair.ReceiveNow(header, destination, polls)) {
    case Arrival::kLanded:
      return State::kFinished;
    case Arrival::kNothing:
      return State::kWaiting;
    default:
      return State::kStopped;
  }
}

}  // namespace allranks

#include "channels/inline_run.h"

#include "channels/channel.h"
#include "channels/context.h"

namespace allranks {
namespace {

// One record of a shared-memory ring, so that such a message arrives all at once.
constexpr uint64_t kLongestInlineCopy = 32 << 10;
// A shorter message is copied in less time than it takes to offer it and have the answer.
constexpr uint64_t kShortestInlineLoan = 32 << 10;
constexpr uint64_t kLongestInlineLoan = 64 << 10;
// Bounds how long the call holds its thread.
constexpr uint64_t kMostInlineTraffic = 256 << 10;

}  // namespace

bool InlineRun::Begin(bool lends) {
  const Plan& plan = call_.plan();
  // Where both ends of a swap lend, each would have to buffer the other's message after all.
  lends_ = lends && !plan.buffers;
  if (plan.passes > 1 || plan.longest_step > (lends_ ? kLongestInlineLoan : kLongestInlineCopy) ||
      plan.traffic > kMostInlineTraffic || !channel_.is_idle()) {
    return false;
  }
  if (plan.scratch == 0) return true;
  pass_.scratch = channel_.workspace().Reserve(plan.scratch);
  return pass_.scratch != nullptr;
}

InlineRun::State InlineRun::Advance(int polls) {
  const std::vector<Plan::Step>& steps = call_.plan().steps;
  const auto comes_first = [&](const Plan::Step& lent) {
    return std::ranges::count(lent.dependents, done_) > 0;
  };
  for (; done_ < steps.size(); done_++) {
    State state = EndLoans(polls, comes_first);
    if (state == State::kFinished) state = Do(steps[done_], polls);
    if (state != State::kFinished) return state;
  }
  if (const State state = EndLoans(polls, [](const Plan::Step&) { return true; }); state != State::kFinished)
    return state;
  return channel_.CountInline(call_.signature()) ? State::kFinished : State::kStopped;
}

InlineProgress InlineRun::TakeProgress() {
  InlineProgress progress{done_, {}};
  std::ranges::move(std::span(loans_).first(std::exchange(loan_count_, 0)),
                    std::back_inserter(progress.loans));
  return progress;
}

bool InlineRun::awaits_memory() const {
  return loan_count_ > 0 || channel_.context().pair(call_.plan().steps[done_].peer).connection().can_peek();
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
  if (bytes > kLongestInlineCopy && !pair.can_lend_now()) return State::kStopped;
  const Header header{.kind = FrameKind::kMessage,
                      .purpose = Purpose::kCollective,
                      .length = static_cast<uint32_t>(bytes),
                      .sequence = static_cast<uint32_t>(channel_.finished()),
                      .channel = channel_.id(),
                      .slot = step.ordinal,
                      .signature = call_.signature()};
  return step.receives() ? Receive(pair, step, header, polls) : Send(pair, step, header);
}

InlineRun::State InlineRun::Send(Pair& pair, const Plan::Step& step, const Header& header) {
  if (lends_ && header.length >= kShortestInlineLoan && loan_count_ < loans_.size() &&
      pair.LendNow(header, call_.MemoryOf(step.source, pass_, header.length), loans_[loan_count_])) {
    loans_[loan_count_++].step = static_cast<uint32_t>(done_);
    return State::kFinished;
  }
  if (header.length > kLongestInlineCopy) return State::kStopped;
  const uint8_t* const data = header.length > 0 ? call_.AddressOf(step.source, pass_) : nullptr;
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
  if (Message* early = channel_.FindEarly(pair, header)) return TakeEarly(*early, header, destination);
  const Arrival arrival = pair.ReceiveNow(header, destination, polls);
  if (arrival != Arrival::kOther) return arrival == Arrival::kLanded ? State::kFinished : State::kWaiting;

  // The next frame may answer a loan, or offer one.
  const size_t loans = loan_count_;
  EndLoans(1, [&](const Plan::Step& lent) { return lent.peer == step.peer; });
  if (loan_count_ < loans) return Receive(pair, step, header, polls);
  pair.ReadOfferNow(header);
  Message* const offered = channel_.FindEarly(pair, header);
  return offered != nullptr ? TakeEarly(*offered, header, destination) : State::kStopped;
}

InlineRun::State InlineRun::TakeEarly(Message& message, const Header& header,
                                      const Destination& destination) {
  if (message.size != header.length || !IsForSameStep(message.header, header)) return State::kStopped;
  if (message.complete) {
    destination.Fill(message.held.get(), header.length);
  } else if (header.length == 0 || !message.pair->BorrowNow(message, destination)) {
    return State::kStopped;
  }
  channel_.DropEarly(message);
  return State::kFinished;
}

template <typename Chosen>
InlineRun::State InlineRun::EndLoans(int polls, Chosen chosen) {
  for (size_t i = 0; i < loan_count_;) {
    const Plan::Step& step = call_.plan().steps[loans_[i].step];
    if (!chosen(step)) {
      i++;
      continue;
    }
    const Arrival answer =
        channel_.context().pair(step.peer).FetchedNow(loans_[i], call_.BytesIn(step, 0), polls);
    if (answer != Arrival::kLanded) return answer == Arrival::kNothing ? State::kWaiting : State::kStopped;
    loans_[i].exposure.reset();
    std::move(loans_.begin() + i + 1, loans_.begin() + loan_count_--, loans_.begin() + i);
  }
  return State::kFinished;
}

}  // namespace allranks

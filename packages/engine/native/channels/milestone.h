// A wait for pairs to open or to end. Only under the engine's lock.
#pragma once

#include <memory>
#include <optional>

#include "channels/context.h"
#include "progress/work.h"

namespace allranks {

class Milestone final : public Work {
 public:
  enum class Goal { kOpen, kGone };
  // Without a peer, it waits for all the context's pairs.
  Milestone(std::shared_ptr<Context> context, Goal goal, std::optional<int> peer)
      : Work(context->engine()), context_(std::move(context)), goal_(goal), peer_(peer) {}

  void Start() override {
    clock = context_.get();
    context_->milestones.push_back(this);
    Check();
  }

  void Check() {
    if (ended()) return;
    for (int rank = peer_.value_or(0); rank <= peer_.value_or(context_->size() - 1); rank++) {
      const Pair& pair = context_->pair(rank);
      if (goal_ == Goal::kGone ? pair.is_gone() : pair.was_opened()) continue;
      if (goal_ == Goal::kOpen && pair.end() != nullptr) Fail(*pair.end());
      return;
    }
    std::erase(context_->milestones, this);
    End();
  }

 private:
  void OnDeadline() override {
    const int peer = peer_.value_or(0);
    const std::string obstacle = context_->pair(peer).Obstacle();
    Fail(obstacle.empty() ? context_->Blame(FailureKind::kTimeout, peer, "it did not connect")
                          : context_->Blame(FailureKind::kUnreachable, peer, obstacle));
  }
  void Cancel(const std::string& reason) override {
    Fail(context_->Blame(FailureKind::kCancelled, context_->rank(), reason));
  }
  void Withdraw(const Failure&) override { std::erase(context_->milestones, this); }

  const std::shared_ptr<Context> context_;
  const Goal goal_;
  const std::optional<int> peer_;
};

}  // namespace allranks

// A context's groups and the routing of frames to them. News of failures is in context_notices.cc.
#include "groups/context.h"

#include <stdexcept>
#include <utility>

#include "connect/listener.h"
#include "groups/group.h"
#include "groups/milestone.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// Peers may be ahead in making groups, and failures of other ranks' groups pass through this one.
constexpr size_t kMostUnopenedGroups = 16384;

Header Leave(uint64_t group, uint64_t finished) {
  return {.kind = FrameKind::kLeave, .group = group, .slot = finished};
}

}  // namespace

Context::Context(Engine& engine, Settings settings)
    : engine_(engine), settings_(std::move(settings)), windows_(*this) {
  pairs_.reserve(static_cast<size_t>(size()));
  for (int peer = 0; peer < size(); peer++) pairs_.push_back(std::make_unique<Pair>(*this, peer));
}

Context::~Context() = default;

std::shared_ptr<Group> Context::OpenGroup(uint64_t id, std::vector<int> ranks) {
  const auto known = groups_.find(id);
  // A context that closes also closes the groups that only its peers had named.
  if (!closed_ && (closed_groups_.contains(id) || (known != groups_.end() && known->second->is_open()))) {
    throw std::invalid_argument("Channel " + std::to_string(id) + " was opened before");
  }
  if (known != groups_.end()) unopened_groups_--;
  std::shared_ptr<Group> group = known != groups_.end() ? known->second : std::make_shared<Group>(*this, id);
  group->Open(std::move(ranks));
  if (closed_) {
    group->Close();
    return group;
  }
  groups_[id] = group;
  has_collectives_ = has_collectives_ || id != Group::kLowLevel;
  WatchNeighbour();
  return group;
}

void Context::CloseGroup(Group& group) {
  if (group.is_closed()) return;
  group.Close();
  for (const int member : group.ranks()) {
    Pair& to = pair(member);
    if (member == rank() || group.id() == Group::kLowLevel || (closed_ && !to.is_open())) continue;
    // The cause of the group's failure must be there before the news that this rank has left it. On a pair
    // that is not connected, both wait in case it ever is.
    SendNotices(to);
    to.outbox().Control(Leave(group.id(), group.finished()));
  }
  closed_groups_.emplace(group.id(), group.finished());
  recent_group_ = nullptr;
  groups_.erase(group.id());
}

void Context::Close() {
  if (std::exchange(closed_, true)) return;
  while (!groups_.empty()) CloseGroup(*std::shared_ptr(groups_.begin()->second));
  windows_.Close();
  for (const auto& each : pairs_) each->SayGoodbye();
}

void Context::Sever() {
  closed_ = true;
  for (const auto& each : pairs_) {
    if (each->is_open()) SendNotices(*each);
    each->Flush();
    each->End({FailureKind::kClosed, rank()});
  }
  while (!groups_.empty()) CloseGroup(*std::shared_ptr(groups_.begin()->second));
  windows_.Close();
}

Group* Context::GroupNamedBy(Pair& from, uint64_t id) {
  if (recent_group_ != nullptr && recent_group_->id() == id) return recent_group_;
  if (const auto found = groups_.find(id); found != groups_.end()) return recent_group_ = found->second.get();
  if (closed_ || closed_groups_.contains(id)) return nullptr;
  if (unopened_groups_ >= kMostUnopenedGroups) {
    from.Violation("it names too many groups that this rank does not have");
    return nullptr;
  }
  unopened_groups_++;
  return groups_.emplace(id, std::make_shared<Group>(*this, id)).first->second.get();
}

void Context::Route(Message& message) {
  switch (message.header.purpose) {
    case Purpose::kPut:
      return windows_.OnPut(message);
    case Purpose::kReply:
      return windows_.OnReply(message);
    case Purpose::kCollective:
    case Purpose::kPoint:
      if (message.header.purpose == Purpose::kCollective && message.header.group == Group::kLowLevel) break;
      if (Group* group = GroupNamedBy(*message.pair, message.header.group)) return group->Route(message);
      return message.pair->inbox().Drop(message, Blame(FailureKind::kLeft, rank(), "it closed the group"));
  }
  Pair& from = *message.pair;
  from.Violation("it sent a message of an unknown kind");
  from.inbox().Drop(message, Blame(FailureKind::kProtocol, from.rank(), ""));
}

bool Context::OnControl(Pair& from, const Header& header, ByteView payload) {
  const auto found = groups_.find(header.group);
  Group* known = found != groups_.end() ? found->second.get() : nullptr;
  switch (header.kind) {
    case FrameKind::kProbe:
      if (known != nullptr) known->OnProbe(from.rank(), header);
      return true;
    case FrameKind::kQuery: {
      const auto closed = closed_groups_.find(header.group);
      const uint64_t count = closed != closed_groups_.end() ? closed->second : 0;
      from.outbox().Control(known != nullptr ? known->StatusHeader()
                                             : Header{.kind = FrameKind::kStatus, .group = header.group},
                            BytesOf(known != nullptr ? known->status() : Status{count, count}));
      return true;
    }
    case FrameKind::kStatus: {
      Status status{};
      if (!Take(payload, status)) return false;
      if (known != nullptr) known->OnStatus(from.rank(), status, header.signature);
      return true;
    }
    case FrameKind::kLeave:
      if (Group* group = GroupNamedBy(from, header.group)) group->OnLeave(from.rank(), header.slot);
      return true;
    case FrameKind::kNotice:
      return OnNotice(from, header, payload);
    case FrameKind::kGet: {
      uint64_t length = 0;
      if (!Take(payload, length)) return false;
      windows_.OnGet(from, header, length);
      return true;
    }
    case FrameKind::kAnswer: {
      const std::optional<Failure> refusal = Failure::Decode(payload, size());
      if (!refusal && !payload.empty()) return false;
      windows_.OnAnswer(from, header.slot, refusal);
      return true;
    }
    default:
      return false;
  }
}

void Context::OnPairOpen(Pair& opened) {
  SendNotices(opened);
  windows_.OnPairChanged(opened);
  CheckMilestones();
}

void Context::OnPairGone(Pair& gone) {
  gone_++;
  for (const auto& [id, group] : groups_) group->OnPairGone(gone.rank(), *gone.end());
  windows_.OnPairChanged(gone);
  if (gone.listener() != nullptr) gone.listener()->Revisit();
  CheckMilestones();
  WatchNeighbour();
}

void Context::OnExhausted(const Listener& listener, const std::string& text) {
  // A pair that awaits a verdict has its descriptor. Its peer may have opened it, and would see a death.
  for (const auto& each : pairs_) {
    if (each->needs_connection() && each->listener() == &listener)
      each->End(Blame(FailureKind::kResources, rank(), text));
  }
}

void Context::CheckMilestones() {
  for (Milestone* milestone : std::vector(milestones)) milestone->Check();
}

void Context::Tick(Time now, Time elapsed) {
  for (const auto& each : pairs_) each->Tick(now, elapsed);
  for (const auto& [id, group] : groups_) group->Tick(now, elapsed);
}

}  // namespace allranks

// A context's channels and the routing of frames to them. News of failures is in context_notices.cc.
#include "channels/context.h"

#include <stdexcept>
#include <utility>

#include "channels/channel.h"
#include "channels/milestone.h"
#include "connect/call_back.h"
#include "connect/listener.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// Peers may be ahead in making channels, and may give up on one that this rank then never makes.
constexpr size_t kMostUnopenedChannels = 16384;

Header Leave(uint64_t channel, uint64_t finished) {
  return {.kind = FrameKind::kLeave, .channel = channel, .slot = finished};
}

}  // namespace

Context::Context(Engine& engine, Settings settings)
    : engine_(engine), settings_(std::move(settings)), windows_(*this) {
  pairs_.reserve(static_cast<size_t>(size()));
  for (int peer = 0; peer < size(); peer++) pairs_.push_back(std::make_unique<Pair>(*this, peer));
}

Context::~Context() = default;

std::shared_ptr<Channel> Context::OpenChannel(uint64_t id, std::vector<int> ranks) {
  const auto known = channels_.find(id);
  // A context that closes also closes the channels that only its peers had named.
  if (!closed_ && (closed_channels_.contains(id) || (known != channels_.end() && known->second->is_open()))) {
    throw std::invalid_argument("Channel " + std::to_string(id) + " was opened before");
  }
  if (known != channels_.end()) unopened_channels_--;
  std::shared_ptr<Channel> channel =
      known != channels_.end() ? known->second : std::make_shared<Channel>(*this, id);
  ended_channels_.erase(channel->ended_as);
  channel->Open(std::move(ranks));
  if (closed_) {
    channel->Close();
    return channel;
  }
  channels_[id] = channel;
  if (channel->notice()) PassOnFailure(*channel);
  has_collectives_ = has_collectives_ || id != Channel::kLowLevel;
  WatchNeighbour();
  return channel;
}

void Context::CloseChannel(Channel& channel) {
  if (channel.is_closed()) return;
  channel.Close();
  for (const int member : channel.ranks()) {
    Pair& to = pair(member);
    if (member == rank() || channel.id() == Channel::kLowLevel || (closed_ && !to.is_open())) continue;
    // The cause of the channel's failure must be there before the news that this rank has left it. On a pair
    // that is not connected, both wait in case it ever is.
    Tell(to, channel);
    to.outbox().Control(Leave(channel.id(), channel.finished()));
  }
  closed_channels_.emplace(channel.id(), channel.finished());
  recent_channel_ = nullptr;
  channels_.erase(channel.id());
}

void Context::Close() {
  if (std::exchange(closed_, true)) return;
  while (!channels_.empty()) CloseChannel(*std::shared_ptr(channels_.begin()->second));
  windows_.Close();
  HandOnUndelivered();
  for (const auto& each : pairs_) each->SayGoodbye();
}

void Context::Sever() {
  closed_ = true;
  HandOnUndelivered();
  for (const auto& each : pairs_) {
    if (each->is_open()) SendLastWords(*each);
    each->Flush();
    each->End({FailureKind::kClosed, rank()});
  }
  while (!channels_.empty()) CloseChannel(*std::shared_ptr(channels_.begin()->second));
  windows_.Close();
}

Channel* Context::ChannelNamedBy(Pair& from, uint64_t id) {
  if (recent_channel_ != nullptr && recent_channel_->id() == id) return recent_channel_;
  if (const auto found = channels_.find(id); found != channels_.end())
    return recent_channel_ = found->second.get();
  if (closed_ || closed_channels_.contains(id)) return nullptr;
  if (unopened_channels_ >= kMostUnopenedChannels && !ended_channels_.empty()) ForgetOldestEnded();
  if (unopened_channels_ >= kMostUnopenedChannels) {
    from.Violation("it names too many groups that this rank does not have");
    return nullptr;
  }
  unopened_channels_++;
  return channels_.emplace(id, std::make_shared<Channel>(*this, id)).first->second.get();
}

Channel* Context::ChannelEndedBy(Pair& from, uint64_t id) {
  Channel* channel = ChannelNamedBy(from, id);
  if (channel != nullptr && !channel->is_open() && channel->ended_as == 0) {
    ended_channels_.emplace(channel->ended_as = ++last_ended_, id);
  }
  return channel;
}

// If this rank opens it after all, its probes find that the others have left.
void Context::ForgetOldestEnded() {
  const auto oldest = channels_.extract(ended_channels_.extract(ended_channels_.begin()).mapped());
  recent_channel_ = nullptr;
  unopened_channels_--;
  oldest.mapped()->Close();
}

void Context::Route(Message& message) {
  switch (message.header.purpose) {
    case Purpose::kPut:
      return windows_.OnPut(message);
    case Purpose::kReply:
      return windows_.OnReply(message);
    case Purpose::kCollective:
    case Purpose::kPoint:
      if (message.header.purpose == Purpose::kCollective && message.header.channel == Channel::kLowLevel)
        break;
      if (Channel* channel = ChannelNamedBy(*message.pair, message.header.channel))
        return channel->Route(message);
      return message.pair->inbox().Drop(message, Blame(FailureKind::kLeft, rank(), "it closed the group"));
  }
  Pair& from = *message.pair;
  from.Violation("it sent a message of an unknown kind");
  from.inbox().Drop(message, Blame(FailureKind::kProtocol, from.rank(), ""));
}

bool Context::OnControl(Pair& from, const Header& header, ByteView payload) {
  const auto found = channels_.find(header.channel);
  Channel* known = found != channels_.end() ? found->second.get() : nullptr;
  const auto closed = closed_channels_.find(header.channel);
  switch (header.kind) {
    case FrameKind::kProbe:
      if (known != nullptr) known->OnProbe(from.rank(), header);
      if (closed != closed_channels_.end()) from.outbox().Control(Leave(header.channel, closed->second));
      return true;
    case FrameKind::kQuery: {
      const uint64_t count = closed != closed_channels_.end() ? closed->second : 0;
      from.outbox().Control(known != nullptr ? known->StatusHeader()
                                             : Header{.kind = FrameKind::kStatus, .channel = header.channel},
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
      if (Channel* channel = ChannelEndedBy(from, header.channel)) channel->OnLeave(from.rank(), header.slot);
      return true;
    case FrameKind::kNotice:
      return OnNotice(from, header, payload);
    case FrameKind::kCallBack:
      return OnCallBack(*this, payload);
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
  undelivered_.erase(opened.rank());
  windows_.OnPairChanged(opened);
  CheckMilestones();
}

void Context::OnPairGone(Pair& gone) {
  gone_++;
  undelivered_.erase(gone.rank());
  for (const auto& [id, channel] : channels_) channel->OnPairGone(gone.rank(), *gone.end());
  windows_.OnPairChanged(gone);
  if (gone.listener() != nullptr) gone.listener()->Revisit();
  CheckMilestones();
  WatchNeighbour();
}

void Context::OnExhausted(const Listener& listener, const std::string& text) {
  // A pair that awaits a verdict has its descriptor. Its peer may have opened it, and would see a death.
  for (const auto& each : pairs_) {
    if (each->NeedsConnectionAt(listener)) each->End(Blame(FailureKind::kResources, rank(), text));
  }
}

void Context::CheckMilestones() {
  for (Milestone* milestone : std::vector(milestones)) milestone->Check();
}

void Context::Tick(Time now, Time elapsed) {
  for (const auto& each : pairs_) each->Tick(now, elapsed);
  for (const auto& [id, channel] : channels_) channel->Tick(now, elapsed);
}

}  // namespace allranks

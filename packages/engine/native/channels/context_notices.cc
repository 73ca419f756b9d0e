// How all ranks come to know of a lost rank, and a channel's members of its failure.
//
// A rank that learns something tells its nearest neighbours in the ring of those concerned and those a power
// of two away, which reaches everyone in a few hops without a message on every pair. Before it leaves it
// tells all its peers everything, so that nobody takes its going for the cause.
#include <algorithm>
#include <bit>
#include <numeric>

#include "channels/channel.h"
#include "channels/context.h"
#include "connect/call_back.h"

namespace allranks {
namespace {

constexpr int kNeighbours = 8;
constexpr int kCouriers = 3;
// It only bounds what a peer that invents failures can have this rank keep for another.
constexpr size_t kMostForwarded = 256;

}  // namespace

void Context::OnLoss(int lost, const Failure& why) {
  if (lost == rank() || !losses_.emplace(lost, why).second) return;
  if (why.kind != FailureKind::kExpelled) {
    // A rank that has run out of something names itself: it is the one that cannot go on.
    const int named = why.kind == FailureKind::kResources && why.reporter == rank() ? rank() : lost;
    notices_.push_back({{.kind = FrameKind::kNotice, .slot = static_cast<uint64_t>(named)}, why.Encode()});
    std::vector<int> everyone(static_cast<size_t>(size()));
    std::iota(everyone.begin(), everyone.end(), 0);
    for (Pair* to : NeighboursAmong(everyone, rank())) SendNotices(*to);
  }
  for (const auto& [id, channel] : channels_) channel->OnLoss(lost, why);
}

// The members' ring has gaps: ranks that have not opened the channel or have closed it, and lazy pairs. So
// whoever finds a failure tells them all.
void Context::AnnounceFailure(const Channel& channel) {
  // They hear of the loss itself.
  const Failure& why = *channel.failure();
  if (why.IsLoss() && !why.ranks.empty() && losses_.contains(why.ranks[0].rank))
    return PassOnFailure(channel);
  for (const int member : channel.ranks()) {
    if (member != rank() && !channel.HasLeft(member)) Deliver(member, *channel.notice());
  }
}

void Context::Deliver(int member, const Notice& notice) {
  Pair& to = pair(member);
  if (to.end() != nullptr) return;
  to.Connect(Pair::Need::kWatch);
  SendNotices(to);
  to.outbox().Control(notice.header, notice.failure);
  if (!to.is_open()) undelivered_[member].push_back(notice);
}

void Context::HandOnUndelivered() {
  int couriers = 0;
  for (int distance = 1; distance < size() && couriers < kCouriers; distance++) {
    Pair& courier = pair((rank() + distance) % size());
    if (!courier.is_open()) continue;
    couriers++;
    for (const auto& [member, notices] : undelivered_) {
      for (Notice notice : notices) {
        notice.header.sequence = static_cast<uint32_t>(member + 1);
        courier.outbox().Control(notice.header, notice.failure);
      }
    }
  }
  undelivered_.clear();
}

void Context::PassOnFailure(const Channel& channel) {
  for (Pair* to : NeighboursAmong(channel.ranks(), channel.RankInChannel(rank()))) Tell(*to, channel);
}

void Context::Tell(Pair& to, const Channel& failed) {
  SendNotices(to);
  if (failed.notice()) to.outbox().Control(failed.notice()->header, failed.notice()->failure);
}

void Context::SendLastWords(Pair& to) {
  if (to.rank() == rank()) return;
  SendNotices(to);
  for (const auto& [id, channel] : channels_) {
    if (channel->RankInChannel(to.rank()) >= 0) Tell(to, *channel);
  }
}

bool Context::OnNotice(Pair& from, const Header& header, ByteView payload) {
  const std::optional<Failure> why = Failure::Decode(payload, size());
  if (!why) return false;
  if (header.sequence != 0) {
    if (header.sequence > static_cast<uint32_t>(size()) || header.channel == Channel::kLowLevel) return false;
    const auto member = static_cast<int>(header.sequence - 1);
    const auto waiting = undelivered_.find(member);
    if (closed_ || (waiting != undelivered_.end() && waiting->second.size() >= kMostForwarded)) return true;
    Deliver(member,
            {{.kind = FrameKind::kNotice, .channel = header.channel, .slot = header.slot}, why->Encode()});
    return true;
  }
  if (header.channel != Channel::kLowLevel) {
    if (Channel* channel = ChannelEndedBy(from, header.channel)) channel->OnNotice(*why, header.slot);
    return true;
  }

  if (header.slot >= static_cast<uint64_t>(size()) || !why->IsLoss()) return false;
  const int lost = static_cast<int>(header.slot);
  if (lost != rank()) {
    pair(lost).End(*why);
    OnLoss(lost, *why);
  } else if (why->reporter != rank()) {
    Expel(why->reporter, why->detail);
  }
  return true;
}

void Context::Expel(int by, const std::string& detail) {
  if (expulsion_) return;
  expulsion_ = {FailureKind::kExpelled, by, {{by}}, detail};
  for (const auto& each : pairs_) {
    if (each->rank() != rank()) each->End(*expulsion_);
  }
}

std::vector<Pair*> Context::NeighboursAmong(std::span<const int> ranks, int position) const {
  std::vector<Pair*> neighbours;
  const size_t count = ranks.size();
  for (const size_t direction : {size_t{1}, count - 1}) {
    int told = 0;
    for (size_t distance = 1; distance < count; distance++) {
      Pair& to = pair(ranks[(static_cast<size_t>(position) + direction * distance) % count]);
      if (to.is_open() && (told++ < kNeighbours || std::has_single_bit(distance))) neighbours.push_back(&to);
    }
  }
  std::ranges::sort(neighbours);
  neighbours.erase(std::unique(neighbours.begin(), neighbours.end()), neighbours.end());
  return neighbours;
}

void Context::SendNotices(Pair& to) {
  if (to.rank() == rank()) return;
  for (; to.notices_sent < notices_.size(); to.notices_sent++) {
    to.outbox().Control(notices_[to.notices_sent].header, notices_[to.notices_sent].failure);
  }
}

// With lazy connections a rank might have none, and nobody would see it die. So each keeps one to the next.
void Context::WatchNeighbour() {
  if (closed_ || !has_collectives_) return;
  JoinRing(*this);
  for (int distance = 1; distance < size(); distance++) {
    Pair& next = pair((rank() + distance) % size());
    if (next.end() == nullptr) return next.Connect(Pair::Need::kWatch);
  }
}

}  // namespace allranks

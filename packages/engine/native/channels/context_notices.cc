// How all ranks come to know of a lost rank or a failed channel, also those with no connection to it.
//
// A rank that learns something tells its nearest neighbours in the ring of ranks and those a power of two
// away, which reaches everyone in a few hops without a message on every pair. Before it leaves it tells all
// its peers everything, so that nobody takes its going for the cause.
#include <bit>

#include "channels/channel.h"
#include "channels/context.h"
#include "connect/call_back.h"

namespace allranks {
namespace {

constexpr int kNeighbours = 8;
constexpr size_t kMostRelayed = 65536;
// Far more than a job makes. It only bounds what a peer that invents failures can have this rank keep.
constexpr size_t kMostNoticeBytes = 64 << 20;

}  // namespace

void Context::OnLoss(int lost, const Failure& why) {
  if (lost == rank() || !losses_.emplace(lost, why).second) return;
  if (why.kind != FailureKind::kExpelled) {
    // A rank that has run out of something names itself: it is the one that cannot go on.
    const int named = why.kind == FailureKind::kResources && why.reporter == rank() ? rank() : lost;
    Gossip({{.kind = FrameKind::kNotice, .slot = static_cast<uint64_t>(named)}, why.Encode()});
  }
  for (const auto& [id, channel] : channels_) channel->OnLoss(lost, why);
}

void Context::AnnounceFailure(uint64_t channel, uint64_t sequence, const Failure& why) {
  if (why.kind == FailureKind::kExpelled) return;
  Gossip({{.kind = FrameKind::kNotice, .channel = channel, .slot = sequence}, why.Encode()});
}

bool Context::OnNotice(Pair& from, const Header& header, ByteView payload) {
  const std::optional<Failure> why = Failure::Decode(payload, size());
  if (!why) return false;
  if (header.channel != Channel::kLowLevel) {
    if (Channel* channel = ChannelNamedBy(from, header.channel)) {
      channel->Fail(*why, header.slot);
    } else if (relayed_.size() < kMostRelayed && relayed_.emplace(header.channel, header.slot).second) {
      // This rank has closed the channel, but may be the only way to a member that has not.
      AnnounceFailure(header.channel, header.slot, *why);
    }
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

void Context::Gossip(Notice notice) {
  notice_bytes_ += sizeof notice + notice.failure.size();
  if (notice_bytes_ > kMostNoticeBytes) return;
  notices_.push_back(std::move(notice));
  for (const int direction : {1, size() - 1}) {
    int told = 0;
    for (int distance = 1; distance < size(); distance++) {
      Pair& to = pair(static_cast<int>((rank() + int64_t{direction} * distance) % size()));
      if (to.is_open() && (told++ < kNeighbours || std::has_single_bit(static_cast<unsigned>(distance)))) {
        SendNotices(to);
      }
    }
  }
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

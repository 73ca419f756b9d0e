// One rank's pairs and channels, and the news that passes between ranks: who is lost, and which channel has
// failed. Only under the engine's lock.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <unordered_map>
#include <vector>

#include "channels/windows.h"
#include "pairs/pair.h"
#include "wire/handshake.h"
#include "wire/notice.h"

namespace allranks {

class Engine;
class Channel;
class Milestone;

class Context {
 public:
  struct Settings {
    int rank;
    int size;
    Id id;
    Id generation;
    Digest key;
    Time heartbeat_timeout;
    std::vector<Listener*> listeners;
  };

  Context(Engine& engine, Settings settings);
  ~Context();

  Engine& engine() const { return engine_; }
  const Settings& settings() const { return settings_; }
  int rank() const { return settings_.rank; }
  int size() const { return settings_.size; }
  Pair& pair(int rank) const { return *pairs_[static_cast<size_t>(rank)]; }
  Windows& windows() { return windows_; }
  bool is_closed() const { return closed_; }
  bool is_gone() const { return gone_ == size(); }
  const std::map<int, Failure>& losses() const { return losses_; }
  // Set once another rank has declared this one lost.
  const std::optional<Failure>& expulsion() const { return expulsion_; }
  // Ends all pairs with other ranks, because one of them has declared this rank lost.
  void Expel(int by, const std::string& detail);
  Failure Blame(FailureKind kind, int rank, std::string detail) const {
    return {kind, settings_.rank, {{rank}}, std::move(detail)};
  }

  // Throws std::invalid_argument for an id that was used before.
  std::shared_ptr<Channel> OpenChannel(uint64_t id, std::vector<int> ranks);
  void CloseChannel(Channel& channel);
  // Closes the channels and says goodbye.
  void Close();
  // Ends all pairs at once, as a crash would, but passes on what it knows of other ranks first.
  void Sever();

  // From pairs, channels and listeners.
  void Route(Message& message);
  [[nodiscard]] bool OnControl(Pair& pair, const Header& header, ByteView payload);
  void OnPairOpen(Pair& pair);
  void OnPairGone(Pair& pair);
  void CheckMilestones();
  void OnLoss(int rank, const Failure& why);
  void OnExhausted(const Listener& listener, const std::string& text);
  // For a failure that this rank has found, and for one that it has heard of.
  void AnnounceFailure(const Channel& channel);
  void PassOnFailure(const Channel& channel);
  // Sends the losses that this pair has not been told of yet.
  void SendNotices(Pair& pair);
  // Also the failures of the channels that its peer is in.
  void SendLastWords(Pair& pair);
  void Tick(Time now, Time elapsed);

  int timeout_holds = 0;
  std::vector<Milestone*> milestones;

 private:
  // Null for a channel that was closed here, and when a peer names too many that are unknown here.
  Channel* ChannelNamedBy(Pair& pair, uint64_t id);
  // The same, for the news that it has failed or that a member has left it.
  Channel* ChannelEndedBy(Pair& pair, uint64_t id);
  void ForgetOldestEnded();
  bool OnNotice(Pair& pair, const Header& header, ByteView payload);
  // The open pairs that news goes to, in the ring of these ranks, in which this rank has that position.
  std::vector<Pair*> NeighboursAmong(std::span<const int> ranks, int position) const;
  void Tell(Pair& pair, const Channel& failed);
  // Connects if need be.
  void Deliver(int rank, const Notice& notice);
  // Asks peers to forward what this rank will no longer be able to.
  void HandOnUndelivered();
  void WatchNeighbour();

  Engine& engine_;
  const Settings settings_;
  std::vector<std::unique_ptr<Pair>> pairs_;
  int gone_ = 0;
  bool closed_ = false;
  Windows windows_;

  std::unordered_map<uint64_t, std::shared_ptr<Channel>> channels_;
  Channel* recent_channel_ = nullptr;
  size_t unopened_channels_ = 0;
  std::map<uint64_t, uint64_t> ended_channels_;  // the unopened ones that have ended, by Channel::ended_as
  uint64_t last_ended_ = 0;
  std::unordered_map<uint64_t, uint64_t> closed_channels_;  // how many collectives each had finished
  bool has_collectives_ = false;

  std::map<int, Failure> losses_;
  std::optional<Failure> expulsion_;
  std::vector<Notice> notices_;                     // of the losses
  std::map<int, std::vector<Notice>> undelivered_;  // by the rank whose pair is not open yet
};

}  // namespace allranks

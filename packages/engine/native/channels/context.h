// One rank's pairs and channels, and the news that passes between ranks: who is lost, and which channel has
// failed. Only under the engine's lock.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include "channels/windows.h"
#include "pairs/pair.h"
#include "wire/handshake.h"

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
  void AnnounceFailure(uint64_t channel, uint64_t sequence, const Failure& why);
  // Sends what this pair has not been told yet.
  void SendNotices(Pair& pair);
  void Tick(Time now, Time elapsed);

  int timeout_holds = 0;
  std::vector<Milestone*> milestones;

 private:
  struct Notice {
    Header header;
    Bytes failure;
  };

  // Null for a channel that was closed here, and when a peer names too many that are unknown here.
  Channel* ChannelNamedBy(Pair& pair, uint64_t id);
  bool OnNotice(Pair& pair, const Header& header, ByteView payload);
  void Gossip(Notice notice);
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
  std::unordered_map<uint64_t, uint64_t> closed_channels_;  // how many collectives each had finished
  bool has_collectives_ = false;

  std::map<int, Failure> losses_;
  std::optional<Failure> expulsion_;
  std::vector<Notice> notices_;
  size_t notice_bytes_ = 0;
  std::set<std::pair<uint64_t, uint64_t>> relayed_;  // failures of channels that are closed here
};

}  // namespace allranks

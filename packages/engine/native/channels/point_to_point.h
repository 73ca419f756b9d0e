// Sends and receives by slot, and the mailbox that matches them within one channel.
// Only under the engine's lock.
#pragma once

#include <list>
#include <memory>
#include <unordered_map>
#include <vector>

#include "pairs/transfer.h"
#include "progress/work.h"

namespace allranks {

class Channel;

// Ranks here are ranks of the context.
class PointWork : public Work {
 public:
  void Start() final;
  void OnDeadline() final;
  void Cancel(const std::string& reason) final;
  // A peer has left the channel or is gone.
  virtual void OnPeerEnded(int rank, const Failure& why) = 0;

 protected:
  PointWork(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> peers, uint64_t slot);
  virtual void Begin() = 0;
  void Succeed();
  void Delist();

  const std::shared_ptr<Channel> channel_;
  const std::vector<int> peers_;  // empty: any member
  const uint64_t slot_;

 private:
  bool listed_ = false;
  std::list<PointWork*>::iterator place_;
};

class PointSend final : public PointWork {
 public:
  PointSend(Engine& engine, std::shared_ptr<Channel> channel, int peer, uint64_t slot,
            const allranks_memory& memory);
  void OnPeerEnded(int rank, const Failure& why) override;

 private:
  void Begin() override;
  void OnSent(Send&) override { Succeed(); }
  void Withdraw(const Failure& why) override;

  Send send_;
};

class PointReceive final : public PointWork {
 public:
  PointReceive(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> sources, uint64_t slot,
               const allranks_memory& memory);
  void OnPeerEnded(int rank, const Failure& why) override;

  bool Accepts(int rank) const;
  void Take(Message& message);

 private:
  void Begin() override { Seek(false); }
  void Seek(bool again);
  void OnReceived(Receive&, int rank, uint64_t length) override;
  void OnMessageCancelled(const Failure& why, bool harmless) override;
  void Withdraw(const Failure& why) override;
  void FailIfHopeless();

  Receive receive_;
  bool posted_ = false;
};

class Mailbox {
 public:
  // Gives the message to the oldest receive that accepts it, or keeps it. Says whether it kept it.
  bool Deliver(Message& message);
  // Removes and gives the oldest message that the receive accepts.
  Message* Collect(const PointReceive& receive, uint64_t slot);
  void Post(PointReceive& receive, uint64_t slot, bool first);
  void Unpost(PointReceive& receive, uint64_t slot);
  void Forget(Message& message);
  // Drops what the same sender sent later on the same slot, which a receive would take for this message.
  void DropAfter(const Message& message, const Failure& why);
  void DropAll(const Failure& why);

  std::list<PointWork*> pending;  // in the order of their calls

 private:
  std::unordered_map<uint64_t, std::list<Message*>> messages_;
  std::unordered_map<uint64_t, std::list<PointReceive*>> receives_;
};

}  // namespace allranks

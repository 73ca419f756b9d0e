// Sends and receives by slot. Only under the engine's lock.
#pragma once

#include <list>
#include <memory>
#include <optional>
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
  // For a timeout or a cancellation.
  virtual void GiveUp(const Failure& why) { Fail(why); }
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
  void GiveUp(const Failure& why) override;
  void OnSent(Send&) override { Succeed(); }
  void Withdraw(const Failure& why) override;

  Send send_;
};

class PointReceive final : public PointWork {
 public:
  // `unsized`: the memory is only a greatest length, and the message lands in Work::message.
  PointReceive(Engine& engine, std::shared_ptr<Channel> channel, std::vector<int> sources, uint64_t slot,
               const allranks_memory& memory, bool unsized = false);
  void OnPeerEnded(int rank, const Failure& why) override;

  // For the mailbox.
  uint64_t slot() const { return slot_; }
  const std::vector<int>& sources() const { return peers_; }
  bool HasRoomFor(const Message& message) const { return !unsized_ && message.size <= room_; }
  void Take(Message& message);
  void FailIfHopeless();
  uint64_t number = 0;  // rises with each call
  bool posted = false;

 private:
  void Begin() override;
  void GiveUp(const Failure& why) override;
  void OnReceived(Receive&, int rank, uint64_t length) override;
  void OnMessageCancelled(const Failure& why, bool goes_on) override;
  void Withdraw(const Failure& why) override;
  // Makes room for the message, or says why there is none.
  std::optional<Failure> MakeRoom(const Message& message);

  Receive receive_;
  const uint64_t room_;
  const bool unsized_;
  int sender_ = 0;                     // of the message that it has taken
  std::unique_ptr<Failure> given_up_;  // if it had to go on all the same
};

}  // namespace allranks

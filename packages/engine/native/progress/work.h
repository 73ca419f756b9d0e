// An operation, from its start until its caller has been told how it ended. Only under the engine's lock.
//
// A work that has ended stays in memory until the engine has returned to its top level, so whoever ends it
// may go on looking at it.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "platform.h"
#include "wire/failure.h"

namespace allranks {

class Context;
class Engine;
struct Receive;
struct Send;

using Ticket = uint32_t;

class Work {
 public:
  explicit Work(Engine& engine) : engine_(engine) {}
  virtual ~Work() = default;
  Work(const Work&) = delete;
  Work& operator=(const Work&) = delete;

  virtual void Start() = 0;
  virtual void OnDeadline() = 0;
  virtual void Cancel(const std::string& reason) = 0;
  // Lets go of all transfers and ends the work. Does nothing if it has ended.
  void Fail(const Failure& why);

  virtual void OnSent(Send&) {}
  virtual void OnReceived(Receive&, int /*source*/, uint64_t /*size*/) {}
  virtual void OnTransferFailed(const Failure& why) { Fail(why); }
  // The sender withdrew the message that a receive had taken. `goes_on`: it has not failed itself.
  virtual void OnMessageCancelled(const Failure& why, bool /*goes_on*/) { OnTransferFailed(why); }

  // While a link accesses the work's memory by itself, the caller is not told that the work has ended.
  void Hold() { holds_++; }
  void Unhold();

  bool ended() const { return ended_; }
  bool settled() const { return ended_ && holds_ == 0; }
  const Failure* failure() const { return failure_.get(); }

  Ticket ticket = 0;  // 0 until it has outlived the call that started it
  Time deadline = kNever;
  const Context* clock = nullptr;  // its context, whose holding of timeouts applies
  bool bulk = false;               // so long that it belongs on the progress thread from the start
  bool prompt = false;             // its peers are due to make the same call now, unlike with a message
  bool receives = false;           // a message
  bool outwaited = false;          // its caller has polled for it in vain
  int rank = 0;                    // this one, for the caller to blame if the engine breaks down
  int source = 0;
  uint64_t size = 0;
  std::unique_ptr<uint8_t[]> message;  // of a receive that brought no memory
  // Keeps the caller's memory alive. Set and destroyed on the caller's thread.
  std::shared_ptr<void> pins[2];

 protected:
  // `why` is for the other ends of the transfers.
  virtual void Withdraw(const Failure& why) = 0;
  void End();

  Engine& engine_;

 private:
  bool ended_ = false;
  int holds_ = 0;
  std::unique_ptr<Failure> failure_;
};

}  // namespace allranks

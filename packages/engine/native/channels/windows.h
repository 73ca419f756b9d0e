// One-sided put and get. Where the link has no true ones, the owner's engine serves them as messages.
// Only under the engine's lock.
#pragma once

#include <list>
#include <memory>
#include <optional>
#include <unordered_map>

#include "pairs/transfer.h"
#include "progress/work.h"

namespace allranks {

class Context;
class Pair;

// What a remote key holds.
struct WindowKey {
  uint64_t id;
  uint64_t has_link_key;
  allranks_key link_key;
};

// A put or get, at the rank that asks for it.
class RemoteAccess final : public Work {
 public:
  enum class Direction { kPut, kGet };
  RemoteAccess(std::shared_ptr<Context> context, Direction direction, int peer, const WindowKey& key,
               uint64_t offset, const allranks_memory& memory);

  int peer() const { return peer_; }
  void Start() override;
  // Goes ahead if the pair is open and it has not yet.
  void Proceed();
  void OnAnswer(const std::optional<Failure>& refusal);
  void OnReply(Message& message);

 private:
  void OnDeadline() override;
  void Cancel(const std::string& reason) override;
  void OnReceived(Receive&, int, uint64_t) override { Succeed(); }
  void Withdraw(const Failure& why) override;
  void GoDirect(Pair& pair);
  void Succeed();

  const std::shared_ptr<Context> context_;
  const Direction direction_;
  const int peer_;
  const WindowKey key_;
  const uint64_t offset_;
  uint64_t token_ = 0;
  bool under_way_ = false;
  Send send_;
  Receive receive_;
};

class Windows {
 public:
  explicit Windows(Context& context);
  ~Windows();

  // Throws std::runtime_error if a link with true one-sided access cannot expose the memory.
  WindowKey Expose(const allranks_memory& memory);
  void Release(uint64_t id);
  void Close();

  uint64_t Register(RemoteAccess& access);
  void Unregister(uint64_t token) { accesses_.erase(token); }

  void OnPut(Message& message);
  void OnGet(Pair& pair, const Header& header, uint64_t size);
  void OnReply(Message& message);
  void OnAnswer(const Pair& pair, uint64_t token, const std::optional<Failure>& refusal);
  void OnPairChanged(const Pair& pair);

 private:
  class Service;
  struct Window {
    allranks_memory memory;
    std::unique_ptr<Exposure> exposure;
  };

  // Starts to serve a request, or answers that it is refused and gives null.
  Service* Admit(Pair& pair, const Header& header, uint64_t size);
  // Frees the services that have ended.
  void Sweep();
  RemoteAccess* Find(const Pair& pair, uint64_t token) const;

  Context& context_;
  std::unordered_map<uint64_t, Window> windows_;
  std::list<std::unique_ptr<Service>> services_;
  std::unordered_map<uint64_t, RemoteAccess*> accesses_;
  uint64_t last_token_ = 0;
  size_t sweep_at_ = 0;
};

}  // namespace allranks

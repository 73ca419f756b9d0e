#pragma once

#include <chrono>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "allranks/link.h"
#include "budget.h"
#include "connection.h"
#include "descriptor.h"
#include "single-copy.h"

namespace allranks::shm {

// The listener and the connections of one device. One thread at a time.
class Link {
 public:
  // `budget` is in bytes. Throws Failure.
  Link(const allranks_host& host, size_t budget);

  Connection* Connect(const char* address, void* tag);
  void Disconnect(Connection* connection);
  void Get(Connection* connection, const Fetch& fetch);
  void Progress();
  int64_t Arm();

  // Throws Failure.
  Arena::Allocation* Allocate(size_t size);
  // Null before the first allocation.
  Arena* arena() const { return arena_.get(); }

  const std::string& address() const { return address_; }
  const std::string& domain() const { return domain_; }
  int descriptor() const { return epoll_.get(); }
  // The system has forbidden us to read a peer, so it is likely to forbid peers to read us.
  bool single_copy_forbidden() const { return single_copy_forbidden_; }

 private:
  using Clock = std::chrono::steady_clock;
  struct PendingFetch {
    Connection* connection;
    Fetch fetch;
  };

  Connection* AddConnection();
  void PollSockets(Clock::time_point now);
  void Accept(Clock::time_point now);
  void WatchListener(uint32_t events);
  void Rebalance();
  void AdvanceFetch();

  const allranks_host& host_;
  const std::string domain_;
  const std::string address_;
  const Descriptor listener_;
  const Descriptor epoll_;
  Budget budget_;
  std::shared_ptr<Arena> arena_;
  std::vector<std::unique_ptr<Connection>> connections_;
  std::deque<PendingFetch> fetches_;
  Clock::time_point next_poll_;
  std::optional<Clock::time_point> accept_again_;
  bool armed_ = false;
  bool single_copy_forbidden_ = false;
};

}  // namespace allranks::shm

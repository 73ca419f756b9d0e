#pragma once

#include <optional>
#include <span>

#include "allranks/link.h"
#include "arena.h"
#include "budget.h"
#include "descriptor.h"
#include "failure.h"
#include "ring-reader.h"
#include "ring-writer.h"
#include "segment.h"

namespace allranks::shm {

class Link;

// A byte stream in each direction through shared memory, and a socket that wakes the peer and shows its end.
// One thread at a time.
class Connection {
 public:
  Connection(Link& link, const Descriptor& epoll, Budget& budget)
      : link_(link), epoll_(epoll), budget_(budget) {}
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { CloseSocket(); }

  // One of these two starts it. A failure is kept, and reported like any later one.
  void Dial(const char* address);
  void Adopt(Descriptor socket, pid_t peer);

  int64_t Send(std::span<const allranks_span> spans);
  int64_t Peek(const void** data);
  void Consume(size_t size);

  // Like those of the arena and of the peer's.
  Guard* Lend(Arena& arena, const void* data, size_t size, allranks_key& key);
  const void* Borrow(const allranks_key& key, size_t size);

  // Says whether there may be more to read.
  bool ReadSocket();
  // Whether there is input, a failure, or room after a short send.
  bool IsReady() const {
    if (failure_.code != 0) return true;
    return rings_ && (rings_->reader.HasInput() || HasRoomAgain());
  }
  // As IsReady, but room is reported only once.
  bool TakeReady() {
    if (!rings_ || !HasRoomAgain()) return failure_.code != 0 || (rings_ && rings_->reader.HasInput());
    short_send_ = false;
    return true;
  }
  // Asks the peer to ring. A full fence must follow, and then IsReady, before it is safe to sleep.
  void Arm();
  void Disarm();
  bool Trim() { return !rings_ || rings_->writer.Trim(); }

  Link& link() const { return link_; }
  pid_t peer() const { return peer_; }
  const char* error() const { return failure_.text.c_str(); }

  void* tag = nullptr;

 private:
  struct Rings {
    Rings(const Descriptor& memory, size_t side, Budget& budget);

    Segment segment;
    End& ours;
    End& theirs;
    RingReader reader;
    RingWriter writer;
  };

  bool HasRoomAgain() const { return short_send_ && rings_->writer.HasNewRoom(); }
  void Watch();
  void View(const Descriptor& arena);
  void Wake(uint64_t reason);
  void Fail(Failure failure);
  int64_t FailAsCorrupt();
  void CloseSocket();

  std::optional<Rings> rings_;
  std::optional<ArenaView> theirs_;
  bool gave_arena_ = false;
  Failure failure_;
  bool corrupt_ = false;
  bool short_send_ = false;
  bool armed_ = false;
  Link& link_;
  const Descriptor& epoll_;
  Budget& budget_;
  Descriptor socket_;
  pid_t peer_ = 0;
};

}  // namespace allranks::shm

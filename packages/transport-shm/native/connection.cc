#include "connection.h"

#include <sys/epoll.h>
#include <sys/socket.h>

#include "socket.h"

namespace allranks::shm {
namespace {

// More than it takes to empty a socket that is full of wake-ups.
constexpr int kMostReadsForArena = 64;

}  // namespace

Connection::Rings::Rings(const Descriptor& memory, size_t side, Budget& budget)
    : segment(memory),
      ours(segment->ends[side]),
      theirs(segment->ends[1 - side]),
      reader(theirs.slots, segment->areas[1 - side], ours.released),
      writer(ours.slots, segment->areas[side], theirs.released, budget) {}

void Connection::Dial(const char* address) try {
  socket_ = shm::Dial(address);
  const std::optional<pid_t> peer = PeerOfSameUser(socket_);
  if (!peer)
    throw Failure{ALLRANKS_REJECTED, "the peer runs as another user; use the tcp backend between users"};
  peer_ = *peer;
  const Descriptor memory = Segment::Create();
  rings_.emplace(memory, 0, budget_);
  // The engine's thread may be asleep already, and has not armed this connection.
  Arm();
  Watch();
  SendMemory(socket_, memory);
} catch (Failure& failure) {
  Fail(std::move(failure));
}

void Connection::Adopt(Descriptor socket, pid_t peer) try {
  socket_ = std::move(socket);
  peer_ = peer;
  Watch();
  ReadSocket();
} catch (Failure& failure) {
  Fail(std::move(failure));
}

void Connection::Watch() {
  epoll_event event{EPOLLIN, {.ptr = this}};
  if (epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, socket_.get(), &event) != 0)
    throw SystemFailure("watch a socket");
}

bool Connection::ReadSocket() try {
  if (!socket_) return false;
  if (!rings_) {
    if (const Descriptor memory = ReceiveMemory(socket_)) rings_.emplace(memory, 1, budget_);
    return false;
  }
  Descriptor arena;
  const bool any = ReceiveWakeUps(socket_, arena);
  if (arena && !theirs_) View(arena);
  return any;
} catch (Failure& failure) {
  Fail(std::move(failure));
  return false;
}

void Connection::View(const Descriptor& arena) try { theirs_.emplace(arena); } catch (const Failure&) {
  // What the peer lends is then streamed.
}

Guard* Connection::Lend(Arena& arena, const void* data, size_t size, allranks_key& key) {
  Guard* const loan = arena.Lend(data, size, key);
  if (loan == nullptr) return nullptr;
  gave_arena_ = gave_arena_ || (socket_ && SendArena(socket_, arena.file()));
  if (gave_arena_) return loan;
  arena.Recall(loan);
  return nullptr;
}

const void* Connection::Borrow(const allranks_key& key, size_t size) {
  // The arena was sent before the key was.
  for (int reads = 0; !theirs_ && reads < kMostReadsForArena && ReadSocket();) reads++;
  return theirs_ ? theirs_->Borrow(key, size) : nullptr;
}

int64_t Connection::Send(std::span<const allranks_span> spans) {
  // A failure would end the connection, so it is held back until the peer's last words have been read.
  if (failure_.code != 0) return rings_ && !corrupt_ && rings_->reader.HasInput() ? 0 : failure_.code;
  Source source(spans);
  short_send_ = false;
  if (!rings_) {
    short_send_ = true;
    return 0;
  }
  while (!source.empty()) {
    if (rings_->writer.Write(source)) {
      // The answer may be there already. This fetches it while the fence waits for our own line.
      rings_->reader.Prefetch();
      Wake(kWakeForInput);
      continue;
    }
    if (rings_->writer.corrupt()) return FailAsCorrupt();
    short_send_ = true;
    if (!armed_) break;
    // The engine's thread fell asleep before there was a reason to wake it for room.
    Arm();
    std::atomic_thread_fence(std::memory_order_seq_cst);
    if (!rings_->writer.HasNewRoom()) break;
  }
  return static_cast<int64_t>(source.taken());
}

int64_t Connection::Peek(const void** data) {
  if (!rings_ || corrupt_) return failure_.code;
  const int64_t size = rings_->reader.Peek(data);
  if (size == RingReader::kCorrupt) return FailAsCorrupt();
  return size > 0 ? size : failure_.code;
}

void Connection::Consume(size_t size) {
  if (!rings_) return;
  if (rings_->reader.Consume(size)) Wake(kWakeForRoom);
  // A message is usually followed by one the other way, and the peer is not yet polling for that.
  rings_->writer.Prefetch();
}

// We have published and now look for a sleeper; it has armed and then looks for what was published. With a
// full fence on each side, at least one of us sees the other.
void Connection::Wake(uint64_t reason) {
  std::atomic_thread_fence(std::memory_order_seq_cst);
  SharedWord& wake_for = rings_->theirs.wake_for;
  if ((wake_for.load(std::memory_order_relaxed) & reason) == 0 || wake_for.exchange(0) == 0 || !socket_)
    return;
  // A full socket has a wake-up in it already, and a closed one is noticed by reading.
  send(socket_.get(), "", 1, MSG_NOSIGNAL);
}

void Connection::Arm() {
  if (!rings_) return;
  armed_ = true;
  rings_->ours.wake_for.store(kWakeForInput | (short_send_ ? kWakeForRoom : 0), std::memory_order_relaxed);
}

void Connection::Disarm() {
  if (std::exchange(armed_, false)) rings_->ours.wake_for.store(0, std::memory_order_relaxed);
}

// The memory stays mapped: the engine may hold bytes from Peek.
void Connection::Fail(Failure failure) {
  failure_ = std::move(failure);
  CloseSocket();
}

int64_t Connection::FailAsCorrupt() {
  corrupt_ = true;
  Fail({ALLRANKS_REJECTED, "the peer corrupted the shared memory"});
  return failure_.code;
}

// Closing is not enough while a child between fork and exec holds a copy of the socket.
void Connection::CloseSocket() {
  if (!socket_) return;
  epoll_ctl(epoll_.get(), EPOLL_CTL_DEL, socket_.get(), nullptr);
  shutdown(socket_.get(), SHUT_RDWR);
  socket_ = Descriptor();
}

}  // namespace allranks::shm

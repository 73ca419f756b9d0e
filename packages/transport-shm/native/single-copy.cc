#include "single-copy.h"

#include <sys/uio.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <cerrno>

#include "socket.h"

namespace allranks::shm {
namespace {

constexpr size_t kSliceSize = 1 << 20;

bool Read(pid_t owner, void* target, uint64_t address, size_t size) {
  const iovec local{target, size};
  const iovec remote{reinterpret_cast<void*>(address), size};
  errno = 0;
  return process_vm_readv(owner, &local, 1, &remote, 1, 0) == static_cast<ssize_t>(size);
}

}  // namespace

Exposure::Exposure(const allranks_memory& memory, allranks_key& key) : guard_(RandomWord() | 1) {
  key = std::bit_cast<allranks_key>(Fetch::Key{reinterpret_cast<uintptr_t>(memory.data), memory.size,
                                               reinterpret_cast<uintptr_t>(&guard_), ~guard_});
}

// The guard is seen to fall before any later write to the range.
Exposure::~Exposure() {
  guard_ = 0;
  std::atomic_thread_fence(std::memory_order_seq_cst);
}

Fetch::Fetch(pid_t owner, const allranks_memory& local, const allranks_key& key, uint64_t offset,
             uint64_t token)
    : owner_(owner),
      key_(std::bit_cast<Key>(key)),
      target_(static_cast<char*>(local.data)),
      size_(local.size),
      offset_(offset),
      token_(token) {}

Fetch::State Fetch::Advance() {
  if (done_ == 0) {
    if (offset_ > key_.size || size_ > key_.size - offset_) return State::kDead;
    if (const State state = CheckGuard(); state != State::kDone) return state;
  }
  const size_t slice = std::min(size_ - done_, kSliceSize);
  if (!Read(owner_, target_ + done_, key_.address + offset_ + done_, slice)) return State::kDead;
  done_ += slice;
  if (done_ < size_) return State::kRunning;
  std::atomic_thread_fence(std::memory_order_seq_cst);
  return CheckGuard();
}

Fetch::State Fetch::CheckGuard() const {
  if (owner_ == 0) return State::kForbidden;
  uint64_t guard = 0;
  if (!Read(owner_, &guard, key_.guard_address, sizeof guard)) {
    return errno == EPERM || errno == ENOSYS ? State::kForbidden : State::kDead;
  }
  return guard != 0 && guard == ~key_.inverted_guard ? State::kDone : State::kDead;
}

}  // namespace allranks::shm

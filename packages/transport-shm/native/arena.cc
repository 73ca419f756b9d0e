#include "arena.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>

#include <algorithm>
#include <bit>

#include "failure.h"
#include "segment.h"

namespace allranks::shm {
namespace {

constexpr uint64_t kArenaSize = uint64_t{1} << 40;
// A whole number of pages on every processor.
constexpr size_t kGuardBytes = 64 << 10;
constexpr size_t kGuardCount = kGuardBytes / sizeof(Guard);
// Each is a mapping, of which Linux allows a process 65,530.
constexpr size_t kMostAllocations = 16384;

struct LoanKey {
  uint64_t offset;
  uint64_t size;
  uint64_t guard;
  uint64_t number;
};

void* MapFile(const Descriptor& file, uint64_t offset, size_t size, int protection) {
  void* const data = mmap(nullptr, size, protection, MAP_SHARED, file.get(), static_cast<off_t>(offset));
  if (data == MAP_FAILED) throw SystemFailure("map shared memory");
  madvise(data, size, MADV_DONTFORK);
  return data;
}

bool ExceedsMachine(size_t size) {
  struct sysinfo machine {};
  return sysinfo(&machine) != 0 || size / machine.mem_unit > machine.totalram + machine.totalswap;
}

// Where the kernel does not overcommit, a first touch that finds no memory raises a signal.
bool MustReserve() {
  char mode = 0;
  const Descriptor setting(open("/proc/sys/vm/overcommit_memory", O_RDONLY | O_CLOEXEC));
  return setting && read(setting.get(), &mode, 1) == 1 && mode == '2';
}

}  // namespace

Arena::Allocation::Allocation(std::shared_ptr<Arena> arena, size_t size)
    : arena_(std::move(arena)), data_(arena_->Map(size)) {}

Arena::Allocation::~Allocation() { arena_->Unmap(data_); }

Arena::Arena() : file_(NewSealedFile("allranks-arrays", kArenaSize)) {
  gaps_.emplace(kGuardBytes, kArenaSize - kGuardBytes);
  free_guards_.reserve(kGuardCount);
  guards_ = static_cast<Guard*>(MapFile(file_, 0, kGuardBytes, PROT_READ | PROT_WRITE));
  for (size_t i = kGuardCount; i-- > 0;) free_guards_.push_back(guards_ + i);
}

Arena::~Arena() { munmap(guards_, kGuardBytes); }

void* Arena::Map(size_t size) {
  if (ExceedsMachine(size)) throw Failure{ALLRANKS_EXHAUSTED, "the machine has less memory"};
  const auto page = static_cast<size_t>(sysconf(_SC_PAGESIZE));
  size = (size + page - 1) / page * page;
  // Made first, so that nothing throws once the memory is mapped.
  auto entry = std::map<uintptr_t, Range>{{}}.extract(0);

  const std::lock_guard lock(mutex_);
  const auto gap = std::ranges::find_if(gaps_, [&](const auto& each) { return each.second >= size; });
  if (gap == gaps_.end() || used_.size() == kMostAllocations)
    throw Failure{ALLRANKS_EXHAUSTED, "the arena is full"};
  const uint64_t offset = gap->first;
  if (MustReserve() && fallocate(file_.get(), 0, static_cast<off_t>(offset), static_cast<off_t>(size)) != 0)
    throw SystemFailure("reserve shared memory");
  void* const data = MapFile(file_, offset, size, PROT_READ | PROT_WRITE);
  auto rest = gaps_.extract(gap);
  rest.key() += size;
  if ((rest.mapped() -= size) > 0) gaps_.insert(std::move(rest));
  entry.key() = reinterpret_cast<uintptr_t>(data);
  entry.mapped() = {offset, size};
  used_.insert(std::move(entry));
  return data;
}

void Arena::Unmap(void* data) noexcept try {
  const std::lock_guard lock(mutex_);
  const auto [offset, size] = used_.extract(reinterpret_cast<uintptr_t>(data)).mapped();
  const bool zeroed = madvise(data, size, MADV_REMOVE) == 0;
  munmap(data, size);
  if (!zeroed) return;
  auto gap = gaps_.emplace(offset, size).first;
  if (gap != gaps_.begin() && std::prev(gap)->first + std::prev(gap)->second == offset) --gap;
  for (auto next = std::next(gap); next != gaps_.end() && gap->first + gap->second == next->first;) {
    gap->second += next->second;
    next = gaps_.erase(next);
  }
} catch (...) {
  // The pages are free. Only their place in the file is lost.
}

Guard* Arena::Lend(const void* data, size_t size, allranks_key& key) {
  const auto address = reinterpret_cast<uintptr_t>(data);
  const std::lock_guard lock(mutex_);
  const auto after = used_.upper_bound(address);
  if (after == used_.begin() || free_guards_.empty()) return nullptr;
  const auto& [start, range] = *std::prev(after);
  if (address - start + size > range.size) return nullptr;
  Guard* const guard = free_guards_.back();
  free_guards_.pop_back();
  guard->store(++last_loan_, std::memory_order_relaxed);
  key = std::bit_cast<allranks_key>(
      LoanKey{range.offset + (address - start), size, static_cast<uint64_t>(guard - guards_), last_loan_});
  return guard;
}

// The guard is seen to fall before any later write to the range.
void Arena::Recall(Guard* guard) {
  guard->store(0, std::memory_order_relaxed);
  std::atomic_thread_fence(std::memory_order_release);
  free_guards_.push_back(guard);
}

ArenaView::ArenaView(const Descriptor& file) : mapped_(kGuardBytes) {
  CheckSealedFile(file, kArenaSize);
  start_ = MapFile(file, 0, mapped_, PROT_READ);
  madvise(start_, mapped_, MADV_DONTDUMP);
}

ArenaView::~ArenaView() { munmap(start_, mapped_); }

const void* ArenaView::Borrow(const allranks_key& key, size_t size) {
  const auto loan = std::bit_cast<LoanKey>(key);
  if (loan.size != size || loan.offset > kArenaSize || size > kArenaSize - loan.offset ||
      loan.guard >= kGuardCount || loan.number == 0) {
    return nullptr;
  }
  if (loan.offset + size > mapped_) {
    const size_t wanted = std::bit_ceil(loan.offset + size);
    void* const moved = mremap(start_, mapped_, wanted, MREMAP_MAYMOVE);
    if (moved == MAP_FAILED) return nullptr;
    start_ = moved;
    mapped_ = wanted;
  }
  // What was read of the range before this call is read before the guard is.
  std::atomic_thread_fence(std::memory_order_acquire);
  if (static_cast<const Guard*>(start_)[loan.guard].load(std::memory_order_acquire) != loan.number)
    return nullptr;
  return static_cast<const std::byte*>(start_) + loan.offset;
}

}  // namespace allranks::shm

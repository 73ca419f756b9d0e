#include "registry.h"

#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <bit>
#include <mutex>
#include <vector>

namespace allranks::verbs {
namespace {

constexpr size_t kMostEntries = 8192;
// Arrays are registered in steps of this size: one region serves all the parts that a collective receives,
// and a small message does not pin gigabytes of WebAssembly memory.
constexpr size_t kStep = 64 << 20;
// A device's address must agree with the real one within a page, which may be a huge one.
constexpr uint64_t kWithinPage = (uint64_t{1} << 30) - 1;

struct Caches {
  std::mutex lock;
  std::vector<Registry*> all;
};

// Never destroyed: an engine's thread may still run while the process exits.
Caches& caches() {
  static auto* const shared = new Caches;
  return *shared;
}

uint64_t address_of(const void* data) { return reinterpret_cast<uintptr_t>(data); }

// Devices use their keys again, and so does malloc its addresses. Under its real address, a new region could
// bring a dead key back to life.
uint64_t random_address_for(const void* data) {
  return (random_bits() >> 2 & ~kWithinPage) | (address_of(data) & kWithinPage);
}

// Asking for more than this would empty the cache and then fail all the same.
size_t lockable_bytes() {
  rlimit limit{};
  return getrlimit(RLIMIT_MEMLOCK, &limit) == 0 ? limit.rlim_cur : SIZE_MAX;
}

}  // namespace

void Region::Unmap::operator()(char* pages) const { munmap(pages, size); }

Registry::Registry(ibv_pd* domain, bool for_windows, uint64_t cache_bytes)
    : domain_(domain),
      local_access_(IBV_ACCESS_LOCAL_WRITE | (for_windows ? IBV_ACCESS_MW_BIND : 0)),
      most_bytes_(cache_bytes) {
  const std::lock_guard guard(caches().lock);
  caches().all.push_back(this);
}

Registry::~Registry() {
  const std::lock_guard guard(caches().lock);
  std::erase(caches().all, this);
}

std::shared_ptr<Region> Registry::cover(const allranks_memory& memory) {
  auto* const data = static_cast<char*>(memory.data);
  if (memory.array == 0) return pin_locally(data, memory.size);
  if (auto region = find(memory.array, [&](const auto& kept) { return kept->covers(data, memory.size); })) {
    return region;
  }
  auto* const array = static_cast<char*>(memory.array_data);
  const auto offset = static_cast<size_t>(data - array);
  const size_t start = offset / kStep * kStep;
  const size_t end = std::min(memory.array_size, (offset + memory.size + kStep - 1) / kStep * kStep);
  if (end - start > memory.size && end - start < std::min<uint64_t>(most_bytes_, lockable_bytes() / 2)) {
    try {
      return keep(memory.array, pin_locally(array + start, end - start));
    } catch (const Failure&) {
      // The range alone may still fit.
    }
  }
  return keep(memory.array, pin_locally(data, memory.size));
}

std::shared_ptr<Region> Registry::match(const allranks_memory& memory) {
  auto* const data = static_cast<char*>(memory.data);
  auto region = find(memory.array,
                     [&](const auto& kept) { return kept->data() == data && kept->size() == memory.size; });
  return region ? region : keep(memory.array, pin_locally(data, memory.size));
}

std::shared_ptr<Region> Registry::borrow(size_t size) {
  auto region = find(0, [&](const auto& kept) { return kept.use_count() == 1 && kept->size() >= size; });
  return region ? region : keep(0, allocate(std::bit_ceil(size)));
}

std::shared_ptr<Region> Registry::allocate(size_t size) {
  void* mapped = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw Failure(ALLRANKS_EXHAUSTED, "this process is out of memory");
  auto* const data = static_cast<char*>(mapped);
  Region::Pages pages(data, {size});
  auto registration = pin(data, size, address_of(data), IBV_ACCESS_LOCAL_WRITE);
  return std::make_shared<Region>(std::move(registration), data, size, address_of(data), std::move(pages));
}

std::shared_ptr<Region> Registry::open(const allranks_memory& memory, uint32_t access) {
  int flags = access & ALLRANKS_READ ? IBV_ACCESS_REMOTE_READ : 0;
  if (access & ALLRANKS_WRITE) flags |= IBV_ACCESS_LOCAL_WRITE | IBV_ACCESS_REMOTE_WRITE;
  const uint64_t address = random_address_for(memory.data);
  auto* const data = static_cast<char*>(memory.data);
  return std::make_shared<Region>(pin(data, memory.size, address, flags), data, memory.size, address);
}

void Registry::forget(uint64_t array) {
  const std::lock_guard guard(caches().lock);
  const auto [first, last] = by_array_.equal_range(array);
  for (auto index = first; index != last; ++index) {
    bytes_ -= index->second->region->size();
    entries_.erase(index->second);
  }
  by_array_.erase(first, last);
}

Owned<ibv_mr> Registry::pin(char* data, size_t size, uint64_t address, int access) {
  for (;;) {
    if (ibv_mr* made = (ibv().reg_mr_iova)(domain_, data, size, address, access)) return Owned<ibv_mr>(made);
    const int error = errno;
    if (error == ENOMEM && size <= lockable_bytes() && make_room()) continue;
    throw cannot_make("a memory region of " + std::to_string((size + 1023) / 1024) + " KiB", error);
  }
}

std::shared_ptr<Region> Registry::pin_locally(char* data, size_t size) {
  const uint64_t address = local_access_ & IBV_ACCESS_MW_BIND ? random_address_for(data) : address_of(data);
  return std::make_shared<Region>(pin(data, size, address, local_access_), data, size, address);
}

template <class Fits>
std::shared_ptr<Region> Registry::find(uint64_t array, Fits fits) {
  const std::lock_guard guard(caches().lock);
  for (auto [index, last] = by_array_.equal_range(array); index != last; ++index) {
    if (!fits(index->second->region)) continue;
    entries_.splice(entries_.end(), entries_, index->second);
    return index->second->region;
  }
  return nullptr;
}

std::shared_ptr<Region> Registry::keep(uint64_t array, std::shared_ptr<Region> region) {
  const std::lock_guard guard(caches().lock);
  while (entries_.size() >= kMostEntries || bytes_ + region->size() > most_bytes_) {
    if (region->size() > most_bytes_ || !evict()) return region;
  }
  bytes_ += region->size();
  by_array_.emplace(array, entries_.insert(entries_.end(), {array, region}));
  return region;
}

bool Registry::make_room() {
  const std::lock_guard guard(caches().lock);
  return evict() || std::ranges::any_of(caches().all, &Registry::evict);
}

bool Registry::evict() {
  const auto idle =
      std::ranges::find_if(entries_, [](const Entry& entry) { return entry.region.use_count() == 1; });
  if (idle == entries_.end()) return false;
  const auto [first, last] = by_array_.equal_range(idle->array);
  by_array_.erase(std::find_if(first, last, [&](const auto& index) { return index.second == idle; }));
  bytes_ -= idle->region->size();
  entries_.erase(idle);
  return true;
}

}  // namespace allranks::verbs

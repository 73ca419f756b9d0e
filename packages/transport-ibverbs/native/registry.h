// Registered memory, and the cache that keeps it from one operation to the next.
#pragma once

#include <list>
#include <unordered_map>

#include "library.h"

namespace allranks::verbs {

// A registered range. Touched only inside the engine's calls into the link.
class Region {
 public:
  struct Unmap {
    size_t size;
    void operator()(char* pages) const;
  };
  using Pages = std::unique_ptr<char, Unmap>;

  // `address` is what the device calls the first byte. `pages` are given if the region owns its memory.
  Region(Owned<ibv_mr> registration, char* data, size_t size, uint64_t address, Pages pages = {})
      : pages_(std::move(pages)),
        registration_(std::move(registration)),
        data_(data),
        size_(size),
        address_(address) {}

  ibv_mr* get() const { return registration_.get(); }
  char* data() const { return data_; }
  size_t size() const { return size_; }
  uint64_t address() const { return address_; }
  bool covers(const char* data, size_t size) const { return data >= data_ && data + size <= data_ + size_; }
  ibv_sge piece(const char* data, uint32_t size) const {
    return {address_ + static_cast<uint64_t>(data - data_), size, registration_->lkey};
  }

 private:
  Pages pages_;
  Owned<ibv_mr> registration_;
  char* data_;
  size_t size_;
  uint64_t address_;
};

// Makes all registrations of a link. When the device refuses one, cached ones that nobody uses make room; if
// that does not help, the call throws. `ulimit -l` is for the whole process, so room is also taken from the
// caches of other links, and all caches share a lock. Called only inside the engine's calls into the link.
class Registry {
 public:
  // With `for_windows`, memory windows can be bound to the regions of arrays, whose addresses then cannot be
  // guessed.
  Registry(ibv_pd* domain, bool for_windows, uint64_t cache_bytes);
  ~Registry();
  Registry(const Registry&) = delete;
  Registry& operator=(const Registry&) = delete;

  // A region around the range, without remote access. It is kept for next time if the range is in an array.
  std::shared_ptr<Region> cover(const allranks_memory& memory);
  // Likewise, but of exactly the range, which must be in an array.
  std::shared_ptr<Region> match(const allranks_memory& memory);
  // Registered memory of at least this size, which returns to the cache when the caller drops it.
  std::shared_ptr<Region> borrow(size_t size);
  // Registered memory that is the caller's alone.
  std::shared_ptr<Region> allocate(size_t size);
  // A region of exactly this range that peers may access, under an address that cannot be guessed.
  std::shared_ptr<Region> open(const allranks_memory& memory, uint32_t access);
  // Drops an array's regions. One that is in use goes when its user is done.
  void forget(uint64_t array);

 private:
  struct Entry {
    uint64_t array;  // 0 for memory to borrow
    std::shared_ptr<Region> region;
  };
  using Entries = std::list<Entry>;

  Owned<ibv_mr> pin(char* data, size_t size, uint64_t address, int access);
  std::shared_ptr<Region> pin_locally(char* data, size_t size);
  template <class Fits>
  std::shared_ptr<Region> find(uint64_t array, Fits fits);
  std::shared_ptr<Region> keep(uint64_t array, std::shared_ptr<Region> region);
  bool make_room();
  bool evict();  // under the lock

  ibv_pd* const domain_;
  const int local_access_;
  const uint64_t most_bytes_;
  uint64_t bytes_ = 0;
  Entries entries_;  // the least recently used comes first
  std::unordered_multimap<uint64_t, Entries::iterator> by_array_;
};

}  // namespace allranks::verbs

// Memory for users' arrays that peers read where it lies.
//
// A link has one sparse file. Its first pages hold the guards, and each array is a range of the rest, whose
// pages go back to the system when it is freed, whoever has the file mapped. A peer gets the file once, and
// maps it read-only. A loan names a range and a guard, which holds the loan's number until it is recalled. So
// a reader that still finds the number afterwards has read what was lent.
#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "allranks/link.h"
#include "descriptor.h"

namespace allranks::shm {

using Guard = std::atomic<uint64_t>;

// The owner's side. Allocations may end on any thread; the rest is for one thread at a time.
class Arena {
 public:
  // One array. It keeps the arena, and so outlives the link.
  class Allocation {
   public:
    // Throws Failure.
    Allocation(std::shared_ptr<Arena> arena, size_t size);
    Allocation(const Allocation&) = delete;
    Allocation& operator=(const Allocation&) = delete;
    ~Allocation();

    void* data() const { return data_; }

   private:
    const std::shared_ptr<Arena> arena_;
    void* const data_;
  };

  // Throws Failure.
  Arena();
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  const Descriptor& file() const { return file_; }
  // Null if the range is not inside an allocation, or if all guards are in use.
  Guard* Lend(const void* data, size_t size, allranks_key& key);
  void Recall(Guard* guard);

 private:
  struct Range {
    uint64_t offset;
    size_t size;
  };

  void* Map(size_t size);
  void Unmap(void* data) noexcept;

  const Descriptor file_;
  Guard* guards_;
  std::vector<Guard*> free_guards_;
  uint64_t last_loan_ = 0;

  std::mutex mutex_;                 // guards these two
  std::map<uintptr_t, Range> used_;  // by address
  std::map<uint64_t, size_t> gaps_;  // by offset
};

// A peer's arena, mapped as far as its loans have reached. One thread at a time.
class ArenaView {
 public:
  // The file may come from a stranger. Throws Failure if reading it could raise a signal.
  explicit ArenaView(const Descriptor& file);
  ArenaView(const ArenaView&) = delete;
  ArenaView& operator=(const ArenaView&) = delete;
  ~ArenaView();

  // Null unless the key names so many bytes, and they are still lent.
  const void* Borrow(const allranks_key& key, size_t size);

 private:
  void* start_;
  size_t mapped_;
};

}  // namespace allranks::shm

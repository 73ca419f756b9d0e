// A std::shared_ptr that the host made with another C++ library than ours: GNU's, or on Windows Microsoft's.
// Both have frozen its layout. Any thread may destroy it.
#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace allranks {

class ForeignSharedPtr {
 public:
  ForeignSharedPtr() = default;
  ForeignSharedPtr(ForeignSharedPtr&& other) noexcept
      : object_(other.object_), counts_(std::exchange(other.counts_, nullptr)) {}

  // Like the host's, this makes a function return the class through a pointer, and not in registers.
  ~ForeignSharedPtr() {
    if (counts_ == nullptr || counts_->owners.fetch_sub(1) != 1) return;
    counts_->methods[kDestroyObject](counts_);
    if (counts_->watchers.fetch_sub(1) == 1) counts_->methods[kDestroyCounts](counts_);
  }

  void* get() const { return object_; }
  long use_count() const { return counts_ == nullptr ? 0 : counts_->owners.load(); }

 private:
  struct Counts {
    void (*const* methods)(Counts*);
    std::atomic<int32_t> owners;
    // The weak pointers, and one for all owners together.
    std::atomic<int32_t> watchers;
  };

  // Places in the table of virtual methods.
#ifdef _WIN32
  static constexpr int kDestroyObject = 0, kDestroyCounts = 1;
#else
  static constexpr int kDestroyObject = 2, kDestroyCounts = 3;
#endif

  void* object_ = nullptr;
  Counts* counts_ = nullptr;
};

}  // namespace allranks

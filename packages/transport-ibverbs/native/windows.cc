#include "windows.h"

#include <endian.h>
#include <sched.h>

#include <chrono>
#include <cstring>

namespace allranks::verbs {
namespace {

// Some devices give a window's length only 31 bits.
constexpr size_t kLargestWindow = size_t{1} << 30;
// A bind changes only the low eight bits of the key. A window is freed before they come round to a dead one.
constexpr uint32_t kMostBinds = 255;
// A bind is local and takes microseconds. This only ends the wait for a device that has stopped.
constexpr std::chrono::seconds kBindLimit{1};

}  // namespace

RemoteRange RemoteRange::decode(const allranks_key& key) {
  uint64_t words[3];
  std::memcpy(words, key.bytes, sizeof words);
  return {le64toh(words[0]), le64toh(words[1]), static_cast<uint32_t>(le64toh(words[2]))};
}

allranks_key RemoteRange::encode() const {
  const uint64_t words[3] = {htole64(address), htole64(size), htole64(key)};
  allranks_key encoded{};
  std::memcpy(encoded.bytes, words, sizeof words);
  return encoded;
}

std::unique_ptr<Grant> Windows::grant(const allranks_memory& memory, uint32_t access) {
  auto grant = std::make_unique<Grant>();
  if (memory.size == 0) return grant;
  if (usable_ && access == ALLRANKS_READ && memory.array != 0 && memory.size <= kLargestWindow) {
    // Not a wider region: Soft-RoCE checks an access against the region's bounds, and ignores the window's.
    grant->region = adapter_.registry.match(memory);
    grant->window = take();
    if (grant->window.handle && bind(*grant, memory.size)) {
      grant->range = {grant->region->address(), memory.size, grant->window.handle->rkey};
      return grant;
    }
    grant = std::make_unique<Grant>();
  }
  grant->region = adapter_.registry.open(memory, access);
  grant->range = {grant->region->address(), memory.size, grant->region->get()->rkey};
  return grant;
}

void Windows::revoke(std::unique_ptr<Grant> grant) {
  Window& window = grant->window;
  // One that is not kept is freed with the grant, which unbinds it too.
  const bool keep = window.handle && usable_ && idle_.size() < kMostIdle && window.binds + 2 <= kMostBinds;
  if (keep && bind(*grant, 0)) idle_.push_back(std::move(window));
}

Window Windows::take() {
  if (idle_.empty()) {
    ibv_mw* made = ibv_alloc_mw(adapter_.domain.get(), IBV_MW_TYPE_1);
    if (made == nullptr) usable_ = errno == ENOMEM;
    return {Owned<ibv_mw>(made)};
  }
  Window window = std::move(idle_.back());
  idle_.pop_back();
  return window;
}

// A size of 0 unbinds. Even then the request names the region, since some drivers do not check it for null.
bool Windows::bind(Grant& grant, uint64_t size) {
  const unsigned access = size > 0 ? IBV_ACCESS_REMOTE_READ : 0;
  ibv_mw_bind request{0, IBV_SEND_SIGNALED, {grant.region->get(), grant.region->address(), size, access}};
  ++grant.window.binds;
  try {
    if (!binder_) {
      completions_ = adapter_.make_completion_queue(2, nullptr);
      binder_.emplace(adapter_.port, adapter_.domain.get(), completions_.get(),
                      QueuePair::Shape{2, 1, 0, false});
      binder_->connect(binder_->address());
    }
    usable_ = ibv_bind_mw(binder_->get(), grant.window.handle.get(), &request) == 0 && await_bind();
  } catch (const Failure&) {
    usable_ = false;
  }
  if (!usable_) {
    binder_.reset();
    idle_.clear();
  }
  return usable_;
}

bool Windows::await_bind() {
  const auto deadline = std::chrono::steady_clock::now() + kBindLimit;
  for (ibv_wc completion;; sched_yield()) {
    const bool late = std::chrono::steady_clock::now() > deadline;
    const int count = ibv_poll_cq(completions_.get(), 1, &completion);
    if (count != 0 || late) return count == 1 && completion.status == IBV_WC_SUCCESS;
  }
}

}  // namespace allranks::verbs

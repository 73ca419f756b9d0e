#include "windows.h"

#include <endian.h>
#include <sched.h>

#include <chrono>
#include <cstring>

namespace allranks::verbs {
namespace {

// Some devices give a window's length only 31 bits.
constexpr size_t kLargestWindow = size_t{1} << 30;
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
    if (bind(*grant, memory)) return grant;
    grant = std::make_unique<Grant>();
  }
  grant->region = adapter_.registry.open(memory, access);
  grant->range = {grant->region->address(), memory.size, grant->region->get()->rkey};
  return grant;
}

bool Windows::bind(Grant& grant, const allranks_memory& memory) {
  grant.window.reset(ibv_alloc_mw(adapter_.domain.get(), IBV_MW_TYPE_1));
  if (!grant.window) {
    usable_ = errno == ENOMEM;
    return false;
  }
  const uint64_t address = grant.region->address();
  ibv_mw_bind request{
      0, IBV_SEND_SIGNALED, {grant.region->get(), address, memory.size, IBV_ACCESS_REMOTE_READ}};
  try {
    if (!binder_) {
      completions_ = adapter_.make_completion_queue(2, nullptr);
      binder_.emplace(adapter_.port, adapter_.domain.get(), completions_.get(),
                      QueuePair::Shape{2, 1, 0, false});
      binder_->connect(binder_->address());
    }
    usable_ = ibv_bind_mw(binder_->get(), grant.window.get(), &request) == 0 && await_bind();
  } catch (const Failure&) {
    usable_ = false;
  }
  if (!usable_) binder_.reset();
  grant.range = {address, memory.size, grant.window->rkey};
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

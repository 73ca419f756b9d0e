// A byte stream over one queue pair: sends into buffers that the peer posted before, against credits.
#pragma once

#include <deque>

#include "adapter.h"
#include "queue_pair.h"

namespace allranks::verbs {

// A credit stands for one posted buffer. Credits go back in the immediate data of the next send, or in an
// empty send once half of them are owed. Its calls throw when the queue pair breaks. Touched only inside
// the engine's calls into the link.
class Stream {
 public:
  // The most buffers in each direction, and their size. Both are part of the wire format.
  static constexpr uint32_t kMostBuffers = 32;
  static constexpr uint32_t kBufferSize = 8192;
  // Buffers that are kept for the empty sends, of which no more than two can be under way.
  static constexpr uint32_t kSpareBuffers = 2;

  Stream(Adapter& adapter, ibv_cq* completions);

  QueueAddress address() const { return pair_.address(); }
  // How many sends the peer may have under way.
  uint32_t window() const { return depth_ - kSpareBuffers; }
  void connect(const QueueAddress& peer, uint32_t peer_window);

  // As in link.h, without the codes.
  size_t send(const allranks_span* spans, size_t count);
  size_t peek(const void** data) const;
  void consume(size_t size);

  // Takes a completion whose request has an id below 2^32.
  void complete(const ibv_wc& completion);
  // Ends all sending, after a failure. What has arrived can still be read.
  void stop() { stopped_ = true; }

  bool has_input() const { return !arrived_.empty(); }
  bool has_room() const { return credits_ > 0 && sending_ < depth_; }
  // Whether the peer's device has acknowledged all that was sent.
  bool is_flushed() const { return sending_ == 0; }

 private:
  struct Arrival {
    uint32_t buffer;
    uint32_t start;
    uint32_t end;
  };

  // The receive buffers come first, then the send buffers.
  char* buffer(uint32_t index) const { return memory_->data() + size_t{index} * kBufferSize; }
  void post_receive(uint32_t index);
  void post_send(uint32_t size);
  void return_credits();
  Failure explain(ibv_wc_status status) const;

  const Port& port_;
  const uint32_t depth_;
  const std::shared_ptr<Region> memory_;
  QueuePair pair_;
  std::deque<Arrival> arrived_;
  uint32_t credits_ = 0;
  uint32_t owed_ = 0;
  uint32_t sending_ = 0;
  uint32_t next_send_ = 0;
  bool proven_ = false;
  bool stopped_ = false;
};

}  // namespace allranks::verbs

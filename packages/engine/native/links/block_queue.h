// A queue of bytes that holds memory only while it holds bytes. Only under the engine's lock.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <list>
#include <memory>

#include "allranks/link.h"

namespace allranks {

class BlockQueue {
 public:
  struct Block {
    static constexpr size_t kSize = 64 << 10;
    std::unique_ptr<uint8_t[]> bytes{new uint8_t[kSize]};
    size_t begin = 0;
    size_t end = 0;
  };
  // Empty blocks, which queues share so that the steady state allocates nothing.
  using Spares = std::list<Block>;

  explicit BlockQueue(Spares& spares) : spares_(spares) {}

  size_t size() const { return size_; }

  // Room for 1 to `most` more bytes. Commit must follow.
  allranks_span Reserve(size_t most) {
    if (blocks_.empty() || blocks_.back().end == Block::kSize) {
      if (spares_.empty()) spares_.emplace_back();
      blocks_.splice(blocks_.end(), spares_, spares_.begin());
    }
    Block& block = blocks_.back();
    return {&block.bytes[block.end], std::min(most, Block::kSize - block.end)};
  }

  void Commit(size_t size) {
    blocks_.back().end += size;
    size_ += size;
    if (blocks_.back().end == 0) Recycle(std::prev(blocks_.end()));
  }

  // Moves the first bytes out. The queue must hold that many.
  void Take(void* to, size_t size) {
    size_ -= size;
    for (size_t done = 0; done < size;) {
      Block& block = blocks_.front();
      const size_t part = std::min(size - done, block.end - block.begin);
      std::memcpy(static_cast<uint8_t*>(to) + done, &block.bytes[block.begin], part);
      done += part;
      block.begin += part;
      if (block.begin == block.end) Recycle(blocks_.begin());
    }
  }

 private:
  static constexpr size_t kMostSpares = 32;

  void Recycle(std::list<Block>::iterator block) {
    block->begin = block->end = 0;
    spares_.splice(spares_.begin(), blocks_, block);
    if (spares_.size() > kMostSpares) spares_.pop_back();
  }

  Spares& spares_;
  std::list<Block> blocks_;
  size_t size_ = 0;
};

}  // namespace allranks

// Records on their way to or from a socket.
#pragma once

#include <cstddef>
#include <cstring>
#include <memory>
#include <utility>

namespace allranks::tls {

struct Block {
  std::unique_ptr<char[]> bytes;
  size_t capacity = 0;
};

// A queue that has memory only while it holds bytes. In between, the memory goes back to `spare`, which the
// connections of a link share: it stays in cache, and an idle peer costs nothing. One thread at a time.
class ByteQueue {
 public:
  ByteQueue(Block& spare, size_t least_capacity) : spare_(spare), least_capacity_(least_capacity) {}

  bool empty() const { return begin_ == end_; }
  size_t size() const { return end_ - begin_; }
  char* data() const { return block_.bytes.get() + begin_; }

  // Gives room for `size` more bytes, of which `commit` then keeps the first.
  char* reserve(size_t size) {
    if (!block_.bytes) std::swap(block_, spare_);
    if (block_.capacity - end_ < size) make_room(this->size() + size);
    return block_.bytes.get() + end_;
  }

  void commit(size_t size) {
    end_ += size;
    release_if_empty();
  }

  void consume(size_t size) {
    begin_ += size;
    release_if_empty();
  }

 private:
  // Moves what is held to the front, of a larger block if it must.
  void make_room(size_t needed) {
    Block old;
    const char* held = data();
    if (needed > block_.capacity) {
      const size_t capacity = needed <= least_capacity_ ? least_capacity_ : 2 * needed;
      old = std::exchange(block_, {std::unique_ptr<char[]>(new char[capacity]), capacity});
    }
    if (!empty()) std::memmove(block_.bytes.get(), held, size());
    end_ -= std::exchange(begin_, 0);
  }

  void release_if_empty() {
    if (!empty() || !block_.bytes) return;
    begin_ = end_ = 0;
    spare_ = std::exchange(block_, {});
  }

  Block& spare_;
  const size_t least_capacity_;
  Block block_;
  size_t begin_ = 0;
  size_t end_ = 0;
};

}  // namespace allranks::tls

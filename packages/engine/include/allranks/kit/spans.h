// Walking the spans of `send` and `receive`. Portable.
#pragma once

#include <algorithm>
#include <cstring>

#include "allranks/link.h"

namespace allranks::kit {

inline size_t total_size(const allranks_span* spans, size_t count) {
  size_t total = 0;
  for (size_t i = 0; i < count; ++i) total += spans[i].size;
  return total;
}

// A position in a list of spans that it does not own.
class SpanCursor {
 public:
  SpanCursor(const allranks_span* spans, size_t count) : span_(spans), end_(spans + count) { advance(0); }

  bool done() const { return span_ == end_; }
  // The rest of the current span, which is never empty. Not when `done`.
  char* data() const { return static_cast<char*>(span_->data) + offset_; }
  size_t size() const { return span_->size - offset_; }

  // Moves on by at most `size()` bytes.
  void advance(size_t bytes) {
    offset_ += bytes;
    for (; span_ != end_ && offset_ == span_->size; ++span_) offset_ = 0;
  }

  // Copies the next bytes, at most `limit`, to one place. Gives their number.
  size_t gather(char* to, size_t limit) {
    size_t copied = 0;
    while (!done() && copied < limit) {
      const size_t bytes = std::min(size(), limit - copied);
      std::memcpy(to + copied, data(), bytes);
      copied += bytes;
      advance(bytes);
    }
    return copied;
  }

 private:
  const allranks_span* span_;
  const allranks_span* end_;
  size_t offset_ = 0;
};

}  // namespace allranks::kit

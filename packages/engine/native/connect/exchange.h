// One side's input and output during a handshake, either of which may move in pieces.
// Only under the engine's lock.
#pragma once

#include <array>
#include <memory>

#include "links/link.h"
#include "wire/handshake.h"

namespace allranks {

class Exchange {
 public:
  explicit Exchange(std::unique_ptr<Connection> connection) : connection_(std::move(connection)) {}

  void Write(ByteView bytes) {
    Append(output_, bytes);
    Flush();
  }

  // Says whether a whole message has come. It reads no further, since frames may follow.
  template <typename Message>
  [[nodiscard]] bool Read(Message& message) {
    static_assert(sizeof message <= sizeof input_);
    Flush();
    while (filled_ < sizeof message) {
      const int64_t got = connection_->Read(&input_[filled_], sizeof message - filled_);
      if (got < 0) status_ = static_cast<int>(got);
      if (got <= 0) return false;
      filled_ += static_cast<size_t>(got);
    }
    std::memcpy(&message, input_.data(), sizeof message);
    filled_ = 0;
    return true;
  }

  // Sends what is left, and drops some input, to find the connection's end behind it.
  void Drain() {
    Flush();
    if (status_ != 0) return;
    std::array<uint8_t, 16384> dropped;
    const int64_t got = connection_->Read(dropped.data(), dropped.size());
    if (got < 0) status_ = static_cast<int>(got);
  }

  // The part of a message that has come so far.
  ByteView partial() const { return {input_.data(), filled_}; }
  bool PartialIsGreeting() const {
    return std::memcmp(input_.data(), kMagic.data(), std::min(filled_, kMagic.size())) == 0;
  }
  // 0, or the link's code for the connection's failure.
  int status() const { return status_; }
  Connection& connection() const { return *connection_; }
  std::unique_ptr<Connection> Release() { return std::move(connection_); }

 private:
  void Flush() {
    if (output_.empty() || status_ != 0) return;
    const allranks_span span{output_.data(), output_.size()};
    const int64_t sent = connection_->Send({&span, 1});
    if (sent < 0) status_ = static_cast<int>(sent);
    if (sent > 0) output_.erase(output_.begin(), output_.begin() + sent);
  }

  std::unique_ptr<Connection> connection_;
  Bytes output_;
  std::array<uint8_t, sizeof(Hello)> input_{};
  size_t filled_ = 0;
  int status_ = 0;
};

}  // namespace allranks

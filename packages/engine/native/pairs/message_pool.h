// Recycles messages and their memory for all pairs, so that the steady state allocates nothing.
// Only under the engine's lock.
#pragma once

#include <memory>
#include <vector>

#include "pairs/transfer.h"

namespace allranks {

class MessagePool {
 public:
  // Every message that is taken must be given back.
  Message& Take() {
    if (spare_messages_.empty()) return *new Message;
    Message* message = spare_messages_.back().release();
    spare_messages_.pop_back();
    return *message;
  }

  void Give(Message& message) {
    if (message.held && UsesBlock(message) && spare_blocks_.size() < kSpareBlocks) {
      spare_blocks_.push_back(std::move(message.held));
    }
    message = {};
    std::unique_ptr<Message> owned(&message);
    if (spare_messages_.size() < kSpareMessages) spare_messages_.push_back(std::move(owned));
  }

  // Memory for the whole message, until it is given back.
  uint8_t* Hold(Message& message) {
    if (message.held) return message.held.get();
    if (UsesBlock(message) && !spare_blocks_.empty()) {
      message.held = std::move(spare_blocks_.back());
      spare_blocks_.pop_back();
    } else {
      message.held.reset(new uint8_t[UsesBlock(message) ? kLargestEagerMessage : message.size]);
    }
    return message.held.get();
  }

 private:
  static constexpr size_t kSpareMessages = 256;
  static constexpr size_t kSpareBlocks = 8;

  // The allocator would map and fault in memory of this size anew each time.
  static bool UsesBlock(const Message& message) {
    return message.size >= kLargestEagerMessage / 4 && message.size <= kLargestEagerMessage;
  }

  std::vector<std::unique_ptr<Message>> spare_messages_;
  std::vector<std::unique_ptr<uint8_t[]>> spare_blocks_;
};

}  // namespace allranks

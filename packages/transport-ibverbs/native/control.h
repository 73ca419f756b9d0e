// The TCP socket beside the queue pairs. It carries their addresses and shows a peer's death, never data.
#pragma once

#include <array>

#include "allranks/kit/socket.h"
#include "queue_pair.h"

namespace allranks::verbs {

// All that is ever sent on the socket. On the wire it has 48 bytes, little-endian, after a magic and version.
struct Record {
  enum Kind : uint8_t {
    kHello = 1,    // dialler: the listener's token, and the dialler's end of the stream
    kWelcome,      // listener: its end of the stream
    kReady,        // dialler: its end can receive
    kRefusal,      // listener: no stream, for the Reason in `detail`
    kOpenRdma,     // either: a new queue pair for its transfers, in place of any before it
    kRdmaOpened,   // the other: the queue pair that serves them
    kRdmaRefused,  // the other: it cannot make one
  };
  enum Reason : uint8_t { kWrongToken, kNoMemory, kNoPath, kNoPathYet };

  Kind kind;
  uint8_t detail = 0;  // with an end of the stream, its window
  QueueAddress address{};
  uint64_t token = 0;
};

// Its memory does not depend on what the other end sends. Touched only inside the engine's calls.
class Control final : public kit::Socket {
 public:
  using Socket::failure;
  using Socket::Socket;
  using Socket::stands;

  // Sends a record. So few are ever unanswered that a full socket means a peer that does not read: it throws.
  void write(const Record& record);
  // The next record, once all of it is there. Throws if the bytes are not one.
  std::optional<Record> read();

 private:
  static constexpr size_t kRecordSize = 48;

  std::array<uint8_t, kRecordSize> input_;
  size_t received_ = 0;
};

}  // namespace allranks::verbs

// The two ends of one message, as a work hands them to a pair. Only under the engine's lock.
#pragma once

#include <list>
#include <memory>

#include "allranks/kit/copy.h"
#include "kernels/kernels.h"
#include "links/link.h"
#include "wire/frame.h"

namespace allranks {

class Pair;
class Work;
struct Failure;
struct Message;

// The work keeps it in place until Work::OnSent, or until it has withdrawn it.
struct Send {
  // kFramed: it is a whole message. kEnding: its last bytes are in a frame.
  enum class Stage : uint8_t { kIdle, kWaiting, kFramed, kOffered, kStreaming, kEnding };

  Work* work = nullptr;
  uint32_t index = 0;  // for the work's own use
  Header header;
  allranks_memory memory{};

  // The outbox's.
  Pair* pair = nullptr;
  Stage stage = Stage::kIdle;
  uint64_t offer = 0;
  uint64_t framed = 0;
  uint64_t frame = 0;                // the number of its latest frame
  std::list<Send*>::iterator place;  // in a list of its queue
  std::unique_ptr<Exposure> exposure;

  void Withdraw(const Failure& why);
  // Lets go of the memory if the peer is sure to get the whole message, and says whether that is so.
  bool FinishIfPastRecall();
};

// The work keeps it in place until Work::OnReceived, or until it has withdrawn it.
struct Receive {
  Work* work = nullptr;
  uint32_t index = 0;  // for the work's own use
  allranks_memory memory{};
  // With a kernel, the message is combined with `operand` into `memory`, instead of stored there.
  CombineKernel kernel = nullptr;
  const uint8_t* operand = nullptr;
  uint8_t element_size = 1;
  bool bypasses_cache = false;
  // A fetch cannot be stopped, so memory that may have to be given up at once does not allow one.
  bool may_fetch = true;

  // The inbox's.
  Pair* pair = nullptr;
  Message* message = nullptr;
  bool bulk = false;

  void Withdraw(const Failure& why);
};

// A message that an inline run has lent and offered. Its outbox knows nothing of it unless a Send takes it
// over, which must happen before the pair is read again.
struct InlineLoan {
  uint32_t step = 0;
  uint64_t offer = 0;
  std::unique_ptr<Exposure> exposure;
};

// Where a message goes that is read in one piece, with no Receive.
struct Destination {
  uint8_t* target = nullptr;
  // As in a Receive. `count` is in elements.
  CombineKernel kernel = nullptr;
  const uint8_t* operand = nullptr;
  size_t count = 0;

  void Fill(const uint8_t* message, size_t size) const {
    if (kernel != nullptr) return kernel(target, operand, message, count);
    if (size > 0) kit::copy(target, message, size);
  }
};

// What a look for one particular message has found.
enum class Arrival { kLanded, kNothing, kOther };

// Knows of messages that have not been received.
class MessageKeeper {
 public:
  // The message will never be complete, and is about to be freed. `withdrawn`: its sender took it back and
  // goes on, as opposed to having failed.
  virtual void Forget(Message& message, bool withdrawn) = 0;

 protected:
  ~MessageKeeper() = default;
};

// A message that has been announced to this rank and not yet received. Its inbox owns it.
struct Message {
  Pair* pair = nullptr;
  Header header;
  uint64_t size = 0;
  MessageKeeper* keeper = nullptr;

  // The mailbox's: its place among the messages of its sender, and among the senders.
  uint64_t arrival = 0;
  uint64_t turn = 0;

  // The inbox's.
  Offer offer{};  // its id is 0 for a message that came at once
  bool accepted = false;
  bool fetching = false;
  bool borrowed = false;  // it is read from its sender's memory
  bool complete = false;
  bool withdrawn = false;  // by its sender, during a fetch
  bool diverted = false;   // a receive has given it up, so it lands in `held` until it is complete
  uint64_t arrived = 0;
  Receive* target = nullptr;
  uint8_t split_element[kLargestElement] = {};
  // What arrived before there was a target.
  std::unique_ptr<uint8_t[]> held;
};

}  // namespace allranks

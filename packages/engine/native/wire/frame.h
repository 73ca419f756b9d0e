// The frames that an open pair exchanges, and the limits that both ends rely on. Changing either is a new
// wire version.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstring>

#include "allranks/link.h"

namespace allranks {

inline constexpr uint32_t kWireVersion = 2;

using Signature = std::array<uint32_t, 4>;

enum class FrameKind : uint8_t {
  kMessage = 1,  // A whole message, paid for with credit.
  kOffer,        // Announces a message. Payload: Offer.
  kAccept,       // slot: the offer. Stream it.
  kData,         // slot: the offer. Payload: its next bytes.
  kFetched,      // slot: the offer. The receiver has read it by key. An empty kData confirms a kPoint's.
  kRefuse,       // slot: the offer. Payload: why the receiver does not want it.
  kCancel,       // slot: the offer. Payload: why the sender withdraws it.
  kCredit,       // Only the header's credit.
  kPing,
  kPong,
  kProbe,     // channel, sequence, signature: the call that the sender is stuck in.
  kQuery,     // channel: "where are you?"
  kStatus,    // channel, signature of the last call. Payload: Status.
  kNotice,    // channel (0: a rank is lost); sequence: 1 + the rank to forward it to. Payload: a failure.
  kLeave,     // channel; slot: how many collectives the sender finished in it.
  kGoodbye,   // The last frame. The receiver ends the connection.
  kGet,       // slot: the window; signature: Access. Payload: the length.
  kAnswer,    // slot: the token of a put or get. Payload: nothing, or why it failed.
  kReserved,  // A whole message, paid for from its channel's reserve.
  kRefill,    // channel; slot: how much of its reserve is given back.
  kCallBack,  // Payload: a request to dial. See connect/call_back.h.
};

// What a message or an offer is for, which says what its slot means.
enum class Purpose : uint8_t {
  kCollective,  // slot: the pass in the high half, the message's ordinal within the pass in the low
  kPoint,       // slot: the user's
  kPut,         // slot: the window; signature: Access
  kReply,       // slot: the token of a get
};

struct Header {
  FrameKind kind{};
  Purpose purpose{};
  uint16_t core = 0;    // that the sender ran on: see CurrentCore
  uint32_t length = 0;  // of the payload that follows
  uint32_t credit = 0;  // given back to the reader of this frame
  uint32_t sequence = 0;
  uint64_t channel = 0;
  uint64_t slot = 0;
  Signature signature{};
};
static_assert(sizeof(Header) == 48);

struct Offer {
  // What the receiver may do with the key, in place of having the message streamed.
  enum Use : uint64_t { kNone, kFetch, kBorrow };

  uint64_t id;
  uint64_t size;
  uint64_t use;
  allranks_key key;
};

struct Status {
  uint64_t entered;
  uint64_t finished;
};

struct Access {
  uint64_t offset;
  uint64_t token;
};

inline constexpr uint64_t kLargestEagerMessage = 256 << 10;
// A shorter message is copied in less time than it takes to offer a loan and have it answered.
inline constexpr uint64_t kShortestLoan = 64 << 10;
inline constexpr uint32_t kLargestDataFrame = 1 << 20;
inline constexpr uint32_t kLargestControlFrame = 256 << 10;
// Messages that one rank may have offered to another and not yet sent: those between users, which may never
// be received, and all others. Later ones wait at the sender.
inline constexpr size_t kMostOffers[] = {1 << 20, 1 << 16};
constexpr size_t OfferClassOf(Purpose purpose) { return purpose == Purpose::kPoint ? 0 : 1; }

constexpr bool IsWholeMessage(FrameKind kind) {
  return kind == FrameKind::kMessage || kind == FrameKind::kReserved;
}

// Whether two messages or offers are for one place in one call.
inline bool IsForSameStep(const Header& header, const Header& expected) {
  return header.purpose == expected.purpose && header.sequence == expected.sequence &&
         header.channel == expected.channel && header.slot == expected.slot &&
         std::memcmp(&header.signature, &expected.signature, sizeof(Signature)) == 0;
}

// Whether a frame is the whole message that `expected` describes, whichever credit has paid for it.
inline bool IsSameMessage(const Header& header, const Header& expected) {
  return IsWholeMessage(header.kind) && header.length == expected.length && IsForSameStep(header, expected);
}

// What a message costs in credit. The surcharge pays for its bookkeeping, so empty ones are bounded too.
constexpr uint64_t CostOf(uint64_t size) { return size + 256; }

// The bytes that one rank may send to another ahead of the receives.
constexpr uint64_t CreditFor(int ranks) {
  return std::clamp<uint64_t>((uint64_t{64} << 20) / static_cast<uint64_t>(ranks), 64 << 10, 2 << 20);
}

// When that is used up, each channel has a reserve of the same size. Once so many of those are in use, the
// other channels have small ones.
inline constexpr uint64_t kFullReserves = 4;
inline constexpr uint64_t kSmallReserve = 64 << 10;
inline constexpr uint64_t kSmallReserves = 256;

}  // namespace allranks

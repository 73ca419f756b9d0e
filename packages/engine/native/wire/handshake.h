// How a connection becomes a pair:
//
//   dialler   Greeting ->            Hello ->
//   listener           <- Greeting         <- Verdict
//
// The key is derived from the job's secret and the token in the listener's address. Each proof covers both
// nonces, so it cannot be replayed and the key never crosses the wire. Every message has a fixed size: no
// length is read from a stranger. Each connection of a striped pair goes through all of it.
#pragma once

#include <array>
#include <cstddef>

#include "wire/frame.h"
#include "wire/hmac.h"

namespace allranks {

using Id = std::array<uint8_t, 16>;

inline constexpr std::array<char, 8> kMagic = {'a', 'l', 'l', 'r', 'a', 'n', 'k', 's'};

// The same in every wire version, so that two versions can name each other.
struct Greeting {
  std::array<char, 8> magic = kMagic;
  uint32_t version = kWireVersion;
  uint32_t reserved = 0;
  Id nonce{};
};

// Together with `to_context`, the dialler's rank is the sequence number that names a pair at a listener.
struct Hello {
  Id to_context;
  Id from_context;
  Id generation;
  int32_t to_rank;
  int32_t from_rank;
  int32_t size;
  uint16_t stripe;       // which of the pair's connections this is
  uint16_t last_stripe;  // 0 for a pair with one connection
  Digest proof;
};

enum class Ruling : uint32_t {
  kWelcome = 1,
  kCrossed,    // The listener has dialled too, and its connection wins; or a stripe comes out of turn.
  kLater,      // The pair has not been asked for yet.
  kGone,       // The pair is closed.
  kConflict,   // The generation, size or stripes differ, or another context holds the dialler's rank.
  kUnknown,    // No such context is here. Has no proof.
  kDenied,     // The dialler's proof is wrong. Has no proof.
  kExpelled,   // The listener counts the dialler as lost.
  kOutcast,    // The listener has been declared lost itself.
  kExhausted,  // The listener has given up the pair for lack of descriptors or memory.
};

struct Verdict {
  Ruling ruling;
  std::array<uint32_t, 3> reserved;
  Digest proof;
};

// The proof of a Hello or a Verdict. Their lengths differ, so one is never valid as the other.
template <typename Signed>
Digest ProofOf(const Signed& message, const Digest& key, const Id& dialler_nonce, const Id& listener_nonce) {
  Bytes covered;
  Append(covered, dialler_nonce);
  Append(covered, listener_nonce);
  Append(covered, BytesOf(message).first(offsetof(Signed, proof)));
  return Hmac(key, covered);
}

}  // namespace allranks

// HMAC-SHA-256 (RFC 2104, FIPS 180-4), for the handshake. It is written out here so that the engine needs
// no library: not every runtime exports OpenSSL to addons.
#pragma once

#include <array>

#include "wire/bytes.h"

namespace allranks {

using Digest = std::array<uint8_t, 32>;

Digest Hmac(const Digest& key, ByteView message);

// Takes the same time wherever the digests differ.
bool SameDigest(const Digest& a, const Digest& b);

}  // namespace allranks

// Why something failed, as facts that can cross the wire. See `Failure` in @allranks/core.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "wire/bytes.h"
#include "wire/frame.h"

namespace allranks {

enum class FailureKind : uint8_t {
  kDied,
  kSilent,
  kUnreachable,
  kProtocol,
  kLeft,
  kExpelled,
  kTimeout,
  kMismatch,
  kAborted,
  kCancelled,
  kClosed,
  kAccess,
  kResources,
};

const char* NameOf(FailureKind kind);

struct RankReport {
  int rank = 0;
  std::optional<Status> status;
  std::optional<Signature> signature;
};

struct Failure {
  FailureKind kind{};
  int reporter = 0;
  std::vector<RankReport> ranks;
  std::string detail;
  std::optional<uint64_t> sequence;

  // Whether a rank is gone for good without having said goodbye.
  bool IsLoss() const;
  // The same event as the other end of a transfer should hear of it.
  Failure ForPeer() const;

  Bytes Encode() const;
  // Gives nothing unless the bytes are a failure that names only ranks below `size`.
  static std::optional<Failure> Decode(ByteView bytes, int size);
};

}  // namespace allranks

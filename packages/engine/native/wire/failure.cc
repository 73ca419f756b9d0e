#include "wire/failure.h"

#include <algorithm>
#include <iterator>

namespace allranks {
namespace {

constexpr const char* kNames[] = {"died",     "silent",  "unreachable", "protocol", "left",
                                  "expelled", "timeout", "mismatch",    "aborted",  "cancelled",
                                  "closed",   "access",  "resources"};

// Together these keep an encoded failure within a control frame.
constexpr size_t kMostReports = 4096;
constexpr size_t kLongestDetail = 4096;

struct WireFailure {
  uint16_t kind;
  uint16_t has_sequence;
  int32_t reporter;
  uint64_t sequence;
  uint64_t reports;
};

struct WireReport {
  int32_t rank;
  uint16_t has_status;
  uint16_t has_signature;
  Status status;
  Signature signature;
};

}  // namespace

const char* NameOf(FailureKind kind) { return kNames[static_cast<size_t>(kind)]; }

bool Failure::IsLoss() const {
  using enum FailureKind;
  return kind == kDied || kind == kSilent || kind == kUnreachable || kind == kProtocol || kind == kExpelled ||
         kind == kResources;
}

Failure Failure::ForPeer() const {
  if (kind == FailureKind::kClosed) return {FailureKind::kLeft, reporter, {{reporter}}, "it closed first"};
  if (kind == FailureKind::kTimeout && !sequence) {
    return {FailureKind::kCancelled, reporter, {{reporter}}, "its own timeout passed"};
  }
  return *this;
}

Bytes Failure::Encode() const {
  Bytes bytes;
  const size_t reports = std::min(ranks.size(), kMostReports);
  Append(bytes, BytesOf(WireFailure{static_cast<uint16_t>(kind), sequence.has_value(), reporter,
                                    sequence.value_or(0), reports}));
  for (const RankReport& report : std::span(ranks).first(reports)) {
    Append(bytes,
           BytesOf(WireReport{report.rank, report.status.has_value(), report.signature.has_value(),
                              report.status.value_or(Status{}), report.signature.value_or(Signature{})}));
  }
  Append(bytes, {reinterpret_cast<const uint8_t*>(detail.data()), std::min(detail.size(), kLongestDetail)});
  return bytes;
}

std::optional<Failure> Failure::Decode(ByteView bytes, int size) {
  const auto valid = [size](int rank) { return rank >= 0 && rank < size; };
  WireFailure wire{};
  if (!Take(bytes, wire) || wire.kind >= std::size(kNames) || !valid(wire.reporter)) return std::nullopt;
  Failure failure{static_cast<FailureKind>(wire.kind), wire.reporter};
  if (wire.has_sequence != 0) failure.sequence = wire.sequence;
  for (uint64_t i = 0; i < wire.reports; i++) {
    WireReport report{};
    if (!Take(bytes, report) || !valid(report.rank)) return std::nullopt;
    failure.ranks.push_back({report.rank});
    if (report.has_status != 0) failure.ranks.back().status = report.status;
    if (report.has_signature != 0) failure.ranks.back().signature = report.signature;
  }
  if (bytes.size() > kLongestDetail) return std::nullopt;
  failure.detail.assign(bytes.begin(), bytes.end());
  return failure;
}

}  // namespace allranks

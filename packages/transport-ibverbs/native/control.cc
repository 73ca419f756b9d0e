#include "control.h"

namespace allranks::verbs {
namespace {

constexpr std::string_view kMagic = "ARibv";
constexpr uint8_t kVersion = 1;

// Calls `visit` with each number of a record, in the order of the wire.
template <class AnyRecord, class Visit>
void for_each_field(AnyRecord& record, Visit visit) {
  visit(record.kind);
  visit(record.detail);
  visit(record.token);
  for (auto& byte : record.address.gid.raw) visit(byte);
  visit(record.address.number);
  visit(record.address.first_packet);
  visit(record.address.lid);
  visit(record.address.mtu);
  visit(record.address.reads);
}

}  // namespace

void Control::write(const Record& record) {
  std::array<uint8_t, kRecordSize> output{};
  auto next = std::ranges::copy(kMagic, output.begin()).out;
  *next++ = kVersion;
  for_each_field(record, [&](auto field) {
    for (size_t i = 0; i < sizeof field; ++i) *next++ = static_cast<uint8_t>(uint64_t{field} >> 8 * i);
  });
  const allranks_span span{output.data(), output.size()};
  const int64_t sent = send(&span, 1);
  if (sent == kRecordSize) return;
  throw Failure(ALLRANKS_CLOSED, sent < 0 ? error() : "the peer takes nothing more from its socket");
}

std::optional<Record> Control::read() {
  const allranks_span rest{input_.data() + received_, kRecordSize - received_};
  received_ += static_cast<size_t>(std::max<int64_t>(receive(&rest, 1), 0));
  if (std::memcmp(input_.data(), kMagic.data(), std::min(received_, kMagic.size())) != 0) {
    throw Failure(ALLRANKS_REFUSED, "what is there is not an ibverbs transport of allranks");
  }
  if (received_ < kRecordSize) return std::nullopt;
  received_ = 0;
  auto next = input_.begin() + kMagic.size();
  if (const uint8_t version = *next++; version != kVersion) {
    throw Failure(ALLRANKS_REJECTED, "the peer's ibverbs transport has wire version " +
                                         std::to_string(version) + " and this one " +
                                         std::to_string(kVersion) +
                                         ": install the same release on all hosts");
  }
  Record record{};
  for_each_field(record, [&]<class Field>(Field& field) {
    uint64_t value = 0;
    for (size_t i = 0; i < sizeof field; ++i) value |= uint64_t{*next++} << 8 * i;
    field = static_cast<Field>(value);
  });
  return record;
}

}  // namespace allranks::verbs

#include "pairs/frame_reader.h"

#include <algorithm>
#include <cstring>

#include "pairs/pair.h"
#include "progress/engine.h"

namespace allranks {
namespace {

// What is read along with a header when the payload had better not pass through the staging buffer.
constexpr size_t kGlimpse = 1 << 10;

}  // namespace

int64_t FrameReader::Read(Connection& connection) {
  return connection.can_peek() ? ReadInPlace(connection) : ReadThroughStaging(connection);
}

// After each frame the engine advances, so that the receive for the next frame is ready before it is seen.

int64_t FrameReader::ReadInPlace(Connection& connection) {
  int64_t total = 0;
  do {
    const void* data = nullptr;
    const int64_t available = connection.Peek(&data);
    if (available <= 0) return total > 0 ? total : available;
    const size_t taken = Parse({static_cast<const uint8_t*>(data), static_cast<size_t>(available)});
    connection.Consume(taken);
    total += static_cast<int64_t>(taken);
  } while (header_filled_ != 0 && pair_.trusts_input());
  pair_.engine().Advance();
  return total;
}

int64_t FrameReader::ReadThroughStaging(Connection& connection) {
  const std::span<uint8_t> staging = pair_.engine().staging();
  const bool in_data = in_payload() && carries_data();
  uint8_t* landing = in_data ? pair_.inbox().Landing() : nullptr;
  const size_t direct = landing != nullptr ? remaining_ : 0;
  size_t staged = in_data ? remaining_ - direct + sizeof(Header) : staging.size();
  if (!in_data && pair_.inbox().awaits_bulk()) staged = kGlimpse;

  const allranks_span spans[] = {{landing, direct}, {staging.data(), std::min(staged, staging.size())}};
  const int64_t got = connection.Receive(std::span(spans).subspan(direct == 0 ? 1 : 0));
  if (got <= 0) return got;

  const size_t landed = std::min(direct, static_cast<size_t>(got));
  if (landed > 0) {
    pair_.inbox().Landed(landed);
    remaining_ -= landed;
    if (remaining_ == 0) {
      OnFrameEnd();
      pair_.engine().Advance();
    }
  }
  ParseAll(staging.first(static_cast<size_t>(got) - landed));
  return got;
}

std::pair<int64_t, Arrival> FrameReader::ReadExpected(Connection& connection, const Header& expected,
                                                      const Destination& destination, int polls) {
  const size_t frame = sizeof(Header) + expected.length;
  if (!connection.can_peek()) {
    const std::span<uint8_t> staging = pair_.engine().staging();
    const allranks_span span{staging.data(), frame};
    const int64_t got = connection.Receive({&span, 1});
    if (got <= 0) return {got, got == 0 ? Arrival::kNothing : Arrival::kOther};
    const ByteView bytes = staging.first(static_cast<size_t>(got));
    if (bytes.size() == frame && StartsWith(bytes, expected))
      return {got, Pass(&bytes[0] + sizeof(Header), destination)};
    ParseAll(bytes);
    return {got, Arrival::kOther};
  }

  const void* data = nullptr;
  int64_t available = connection.Peek(&data);
  while (available == 0 && --polls > 0) available = connection.Peek(&data);
  if (available <= 0) return {available, available == 0 ? Arrival::kNothing : Arrival::kOther};
  if (!StartsWith({static_cast<const uint8_t*>(data), static_cast<size_t>(available)}, expected))
    return {0, Arrival::kOther};
  size_t before = sizeof(Header);
  if (static_cast<size_t>(available) < frame) {
    connection.Consume(std::exchange(before, 0));
    available = connection.Peek(&data);
    if (available < expected.length) {
      header_filled_ = sizeof(Header);
      OnHeader();
      return {available < 0 ? available : sizeof(Header), Arrival::kOther};
    }
  }
  const Arrival arrival = Pass(static_cast<const uint8_t*>(data) + before, destination);
  connection.Consume(before + expected.length);
  return {frame, arrival};
}

int64_t FrameReader::PeekAtHeader(Connection& connection, int polls) {
  const void* data = nullptr;
  int64_t available = connection.Peek(&data);
  while (available == 0 && --polls > 0) available = connection.Peek(&data);
  if (available >= int64_t{sizeof(Header)}) std::memcpy(&header_, data, sizeof(Header));
  return available;
}

int64_t FrameReader::ReadOffer(Connection& connection, const Header& expected) {
  const int64_t available = PeekAtHeader(connection, 1);
  if (available < int64_t{sizeof(Header)}) return std::min<int64_t>(available, 0);
  return header_.kind == FrameKind::kOffer && IsForSameStep(header_, expected) ? ReadInPlace(connection) : 0;
}

std::pair<int64_t, Arrival> FrameReader::ReadFetched(Connection& connection, uint64_t offer, int polls) {
  const int64_t available = PeekAtHeader(connection, polls);
  if (available <= 0) return {available, available == 0 ? Arrival::kNothing : Arrival::kOther};
  const bool answers = available >= int64_t{sizeof(Header)} && header_.kind == FrameKind::kFetched &&
                       header_.slot == offer && header_.length == 0;
  if (!answers || !TakeCredit()) return {0, Arrival::kOther};
  connection.Consume(sizeof(Header));
  return {sizeof(Header), Arrival::kLanded};
}

bool FrameReader::StartsWith(ByteView bytes, const Header& expected) {
  if (bytes.size() < sizeof(Header)) return false;
  std::memcpy(&header_, bytes.data(), sizeof(Header));
  return IsSameMessage(header_, expected);
}

Arrival FrameReader::Pass(const uint8_t* payload, const Destination& destination) {
  if (!TakeCredit()) return Arrival::kOther;
  if (!pair_.inbox().OnPassing(header_)) {
    pair_.Violation("it sent more than its credit");
    return Arrival::kOther;
  }
  destination.Fill(payload, header_.length);
  return Arrival::kLanded;
}

void FrameReader::ParseAll(ByteView bytes) {
  while (!bytes.empty()) {
    bytes = bytes.subspan(Parse(bytes));
    if (header_filled_ == 0) pair_.engine().Advance();
  }
}

size_t FrameReader::Parse(ByteView bytes) {
  if (!pair_.trusts_input()) return bytes.size();
  size_t taken = 0;
  if (!in_payload()) {
    taken = std::min(bytes.size(), sizeof(Header) - header_filled_);
    std::memcpy(reinterpret_cast<uint8_t*>(&header_) + header_filled_, bytes.data(), taken);
    header_filled_ += taken;
    if (!in_payload()) return taken;
    OnHeader();
    if (!pair_.trusts_input()) return bytes.size();
  }
  const ByteView payload = bytes.subspan(taken, std::min(bytes.size() - taken, remaining_));
  if (!payload.empty()) carries_data() ? pair_.inbox().Deliver(payload) : Append(control_, payload);
  remaining_ -= payload.size();
  if (remaining_ == 0) OnFrameEnd();
  return taken + payload.size();
}

bool FrameReader::TakeCredit() {
  if (pair_.outbox().OnCredit(header_.credit)) return true;
  pair_.Violation("it gave back more credit than it had");
  return false;
}

void FrameReader::OnHeader() {
  remaining_ = header_.length;
  if (!TakeCredit()) return;
  if (header_.length > (carries_data() ? kLargestDataFrame : kLargestControlFrame)) {
    return pair_.Violation("it sent a frame that is too long");
  }
  if (IsWholeMessage(header_.kind) && !pair_.inbox().OnMessage(header_)) {
    return pair_.Violation("it sent more than its credit");
  }
  if (header_.kind == FrameKind::kData && !pair_.inbox().OnData(header_)) {
    return pair_.Violation("it sent data that was not asked for");
  }
}

void FrameReader::OnFrameEnd() {
  header_filled_ = 0;
  if (carries_data()) return pair_.inbox().OnFrameEnd();
  if (!pair_.OnControl(header_, control_)) pair_.Violation("it sent a malformed control frame");
  control_.clear();
  if (control_.capacity() > kGlimpse) control_.shrink_to_fit();
}

}  // namespace allranks

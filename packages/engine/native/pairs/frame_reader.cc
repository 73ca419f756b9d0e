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
  for (ByteView rest = staging.first(static_cast<size_t>(got) - landed); !rest.empty();) {
    rest = rest.subspan(Parse(rest));
    if (header_filled_ == 0) pair_.engine().Advance();
  }
  return got;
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

void FrameReader::OnHeader() {
  remaining_ = header_.length;
  if (!pair_.outbox().OnCredit(header_.credit))
    return pair_.Violation("it gave back more credit than it had");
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

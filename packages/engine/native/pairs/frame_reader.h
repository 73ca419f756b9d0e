// Cuts one pair's input into frames. It keeps only a partial header or control payload of its own: data
// goes from the link, or from the engine's one staging buffer, straight to where it belongs.
// Only under the engine's lock.
#pragma once

#include <utility>

#include "links/link.h"
#include "pairs/transfer.h"

namespace allranks {

class Pair;

class FrameReader {
 public:
  explicit FrameReader(Pair& pair) : pair_(pair) {}

  // Reads from the link once. Gives the number of bytes, or the link's code.
  int64_t Read(Connection& connection);
  // Between frames: the same, but if the next one is the expected message, and all there, it lands at once.
  // Where that needs no system call, it looks up to `polls` times.
  std::pair<int64_t, Arrival> ReadExpected(Connection& connection, const Header& expected,
                                           const Destination& destination, int polls);
  // Between frames, on a link that peeks. These read the next frame only if it offers the expected message,
  // or says that the offer has been fetched.
  int64_t ReadOffer(Connection& connection, const Header& expected);
  std::pair<int64_t, Arrival> ReadFetched(Connection& connection, uint64_t offer, int polls);
  bool in_frame() const { return header_filled_ != 0; }
  uint16_t peer_core() const { return header_.core; }

 private:
  int64_t ReadInPlace(Connection& connection);
  int64_t ReadThroughStaging(Connection& connection);
  // Looks up to `polls` times, and gives what Peek does. A whole header that is there becomes the current
  // one.
  int64_t PeekAtHeader(Connection& connection, int polls);
  // Says whether the bytes start with the expected message's header. If so, that is now the current one.
  bool StartsWith(ByteView bytes, const Header& expected);
  // Lands the current frame's payload, unless the peer has broken the protocol.
  Arrival Pass(const uint8_t* payload, const Destination& destination);
  void ParseAll(ByteView bytes);
  // Takes bytes up to the end of one frame, and gives their number.
  size_t Parse(ByteView bytes);
  bool TakeCredit();
  void OnHeader();
  void OnFrameEnd();
  bool in_payload() const { return header_filled_ == sizeof(Header); }
  bool carries_data() const { return IsWholeMessage(header_.kind) || header_.kind == FrameKind::kData; }

  Pair& pair_;
  Header header_;
  size_t header_filled_ = 0;
  size_t remaining_ = 0;
  Bytes control_;
};

}  // namespace allranks

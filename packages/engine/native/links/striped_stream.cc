#include "links/striped_stream.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

#include "allranks/kit/table.h"
#include "wire/stripe.h"

namespace allranks {
namespace {

// What is read along with a record's header. Up to here a copy costs less than a second system call.
constexpr size_t kRecordGlimpse = 16 << 10;
// Short records stay on one stripe until it is this far ahead of another.
constexpr uint64_t kLongestLead = 32 << 10;
// A link reports input for as long as it waits, so input that is left there keeps the engine from sleeping.
// A stripe is ahead of another by what that one's link holds at most, which is seldom this much.
constexpr size_t kMostReadAhead = 32 << 20;
// These bound one call, whatever a peer sends.
constexpr size_t kReadAheadAtOnce = 256 << 10;
constexpr int kMostReadSteps = 1024;
// When a peer goes, its stripes end one by one, and its last words may be on any. So the end of one fails the
// stream only when the stream gets there, or stays on another for this long.
constexpr Time kLongestStall = 2 * kSecond;

// Lists the next bytes of a cursor, at most `most`, as far as the list has room. Gives the part that is used.
std::span<allranks_span> ListSpans(kit::SpanCursor cursor, size_t most, std::span<allranks_span> list) {
  size_t count = 0;
  for (; count < list.size() && most > 0 && !cursor.done(); count++) {
    list[count] = {cursor.data(), std::min(cursor.size(), most)};
    most -= list[count].size;
    cursor.advance(list[count].size);
  }
  return list.first(count);
}

void SkipBytes(kit::SpanCursor& cursor, size_t bytes) {
  while (bytes > 0) {
    const size_t part = std::min(bytes, cursor.size());
    cursor.advance(part);
    bytes -= part;
  }
}

size_t TotalOf(std::span<const allranks_span> spans) { return kit::total_size(spans.data(), spans.size()); }

// As Connection::Receive, on a link that peeks.
int64_t ReceiveByPeeking(Connection& connection, std::span<const allranks_span> spans) {
  // After a piece this short there is seldom another, and asking may cost a system call.
  constexpr size_t kLastPiece = 4 << 10;
  int64_t total = 0;
  for (kit::SpanCursor to(spans.data(), spans.size()); !to.done();) {
    const void* data = nullptr;
    const int64_t available = connection.Peek(&data);
    if (available <= 0) return total > 0 ? total : available;
    size_t copied = 0;
    while (!to.done() && copied < static_cast<size_t>(available)) {
      const size_t part = std::min(to.size(), static_cast<size_t>(available) - copied);
      std::memcpy(to.data(), static_cast<const uint8_t*>(data) + copied, part);
      to.advance(part);
      copied += part;
    }
    connection.Consume(copied);
    total += static_cast<int64_t>(copied);
    if (copied < kLastPiece) break;
  }
  return total;
}

}  // namespace

constinit const allranks_link_table kStripingLink = kit::link_table<StripingLink, StripedStream>("striped");

StripedStream* StripingLink::connect(const char*, void* tag) { return new StripedStream(*this, tag); }

void StripingLink::progress() {
  for (size_t i = 0; i < flagged_.size(); i++) {
    if (flagged_[i]->Serve()) host_.ready(host_.engine, flagged_[i]->tag_);
  }
  Prune();
}

int64_t StripingLink::arm() {
  Prune();
  return flagged_.empty() ? -1 : 0;
}

void StripingLink::Prune() {
  std::erase_if(flagged_, [](StripedStream* stream) {
    stream->flagged_ = stream->HasNews();
    return !stream->flagged_;
  });
}

StripedStream& StripedStream::Of(Connection& connection) {
  return *reinterpret_cast<StripedStream*>(connection.raw());
}

StripedStream::~StripedStream() {
  if (flagged_) std::erase(link_.flagged_, this);
}

void StripedStream::SetStripeCount(size_t count) {
  while (stripes_.size() < count) stripes_.emplace_back(*this, stripes_.size());
}

void StripedStream::Attach(size_t index, std::unique_ptr<Connection> connection, ByteView preamble) {
  Stripe& stripe = stripes_[index];
  stripe.connection = std::move(connection);
  stripe.connection->set_handler(stripe);
  stripe.attached = true;
  stripe.load = stripes_[writing_.stripe].load;
  Append(stripe.unsent, preamble);
  Flush(stripe);
}

std::string StripedStream::NameOf(size_t stripe) const {
  return "interface " + std::to_string(stripe + 1) + " of " + std::to_string(stripes_.size());
}

// Writing.

int64_t StripedStream::send(const allranks_span* spans, size_t count) {
  const size_t total = kit::total_size(spans, count);
  kit::SpanCursor from(spans, count);
  size_t taken = 0;
  while (taken < total) {
    if (writing_.left == 0) OpenRecord(total - taken);
    std::array<allranks_span, 33> list;
    const auto payload = ListSpans(from, writing_.left, std::span(list).subspan(1));
    const size_t sent = Write(stripes_[writing_.stripe], std::span(list).first(1 + payload.size()));
    taken += sent;
    writing_.left -= sent;
    if (writing_.left == 0) writing_.stripe = writing_.next;
    if (sent < TotalOf(payload)) break;
    SkipBytes(from, sent);
  }
  return static_cast<int64_t>(taken);
}

void StripedStream::OpenRecord(size_t available) {
  Stripe& stripe = stripes_[writing_.stripe];
  writing_.left = std::min(available, kLongestRecord);
  stripe.load += sizeof(RecordHeader) + writing_.left;

  const uint64_t lead = writing_.left == kLongestRecord ? 0 : kLongestLead;
  uint64_t least = UINT64_MAX;
  writing_.next = writing_.stripe;
  for (size_t other = 0; other < stripes_.size(); other++) {
    const uint64_t load = stripes_[other].load;
    if (other == writing_.stripe || !IsAttached(other) || load + lead > stripe.load || load >= least)
      continue;
    least = load;
    writing_.next = other;
  }
  const RecordHeader header{static_cast<uint16_t>(writing_.left), static_cast<uint16_t>(writing_.next)};
  Append(stripe.unsent, BytesOf(header));
}

bool StripedStream::VisitAllStripes() {
  const auto is_blocked = [](const Stripe& stripe) { return !stripe.unsent.empty(); };
  if (writing_.left > 0 || std::ranges::any_of(stripes_, is_blocked)) return false;
  size_t index = writing_.stripe;
  do {
    Stripe& stripe = stripes_[index];
    do index = (index + 1) % stripes_.size();
    while (!IsAttached(index));
    Append(stripe.unsent, BytesOf(RecordHeader{0, static_cast<uint16_t>(index)}));
    Flush(stripe);
  } while (index != writing_.stripe);
  return true;
}

size_t StripedStream::Write(Stripe& stripe, std::span<allranks_span> spans) {
  if (stripe.connection == nullptr) return 0;
  spans[0] = {stripe.unsent.data(), stripe.unsent.size()};
  const int64_t sent = stripe.connection->Send(spans.subspan(stripe.unsent.empty() ? 1 : 0));
  if (sent < 0) {
    // The failure is left to `receive`, which first gives what the peer said before it went.
    const std::string why = stripe.connection->Error();
    while (stripe.input.size() < kMostReadAhead && ReadAhead(stripe, kReadAheadAtOnce) > 0) continue;
    EndStripe(stripe, why);
    return 0;
  }
  const size_t own = std::min(static_cast<size_t>(sent), stripe.unsent.size());
  stripe.unsent.erase(stripe.unsent.begin(), stripe.unsent.begin() + static_cast<ptrdiff_t>(own));
  return static_cast<size_t>(sent) - own;
}

void StripedStream::Flush(Stripe& stripe) {
  allranks_span free{};
  if (!stripe.unsent.empty()) Write(stripe, {&free, 1});
}

// Reading.

int64_t StripedStream::receive(const allranks_span* spans, size_t count) {
  kit::SpanCursor to(spans, count);
  size_t total = 0;
  bool more = true;  // whether the stripe's connection is worth asking
  for (int step = 0; step < kMostReadSteps && !to.done() && error_.empty(); step++) {
    Stripe& stripe = stripes_[reading_.stripe];
    const size_t left = reading_.left;
    if (left == 0 && stripe.input.size() >= sizeof(RecordHeader)) {
      TakeHeader(stripe);
    } else if (left > 0 && stripe.input.size() > 0) {
      const size_t part = std::min({left, stripe.input.size(), to.size()});
      stripe.input.Take(to.data(), part);
      to.advance(part);
      reading_.left -= part;
    } else if (!more) {
      if (total == 0) return Starve();
      break;
    } else {
      more = left > 0 ? ReadPayload(stripe, to) : ReadAhead(stripe, kRecordGlimpse) == kRecordGlimpse;
    }
    if (left > 0) total += left - reading_.left;
    if (reading_.left == 0 && reading_.stripe != reading_.next) {
      reading_.stripe = reading_.next;
      stalled_ = 0;
      more = true;
    }
  }
  if (HasNews()) Flag();
  return total == 0 && !error_.empty() ? int64_t{ALLRANKS_CLOSED} : static_cast<int64_t>(total);
}

void StripedStream::TakeHeader(Stripe& stripe) {
  RecordHeader header{};
  stripe.input.Take(&header, sizeof header);
  if (header.length > kLongestRecord || header.next >= stripes_.size()) {
    error_ = "it sent a malformed record on " + NameOf(reading_.stripe);
    return;
  }
  reading_.left = header.length;
  reading_.next = header.next;
}

bool StripedStream::ReadPayload(Stripe& stripe, kit::SpanCursor& to) {
  std::array<allranks_span, 4> list;
  size_t count = ListSpans(to, reading_.left, std::span(list).first(list.size() - 1)).size();
  const size_t wanted = TotalOf(std::span(list).first(count));
  // With the stripe's next header at hand, its next payload can be read in place too.
  const bool to_end = wanted == reading_.left;
  if (to_end) list[count++] = stripe.input.Reserve(sizeof(RecordHeader));
  const size_t got = Read(stripe, std::span(list).first(count));
  const size_t payload = std::min(got, wanted);
  if (to_end) stripe.input.Commit(got - payload);
  SkipBytes(to, payload);
  reading_.left -= payload;
  return got == TotalOf(std::span(list).first(count));
}

size_t StripedStream::ReadAhead(Stripe& stripe, size_t most) {
  size_t total = 0;
  while (total < most) {
    const allranks_span room = stripe.input.Reserve(most - total);
    const size_t got = Read(stripe, {&room, 1});
    stripe.input.Commit(got);
    total += got;
    if (got < room.size) break;
  }
  return total;
}

size_t StripedStream::Read(Stripe& stripe, std::span<const allranks_span> spans) {
  if (stripe.connection == nullptr) return 0;
  Connection& connection = *stripe.connection;
  const int64_t got = connection.can_peek() ? ReceiveByPeeking(connection, spans) : connection.Receive(spans);
  if (got < 0) EndStripe(stripe, connection.Error());
  return static_cast<size_t>(std::max<int64_t>(got, 0));
}

// Failing.

void StripedStream::EndStripe(Stripe& stripe, const std::string& why) {
  stripe.connection.reset();
  stripe.error = why + " on " + NameOf(stripe.index);
  if (first_ended_ == nullptr) first_ended_ = &stripe;
  Flag();
}

void StripedStream::Tick(Time elapsed) {
  if (first_ended_ == nullptr) return;
  stalled_ += elapsed;
  Flag();
}

int64_t StripedStream::Starve() {
  const Stripe& awaited = stripes_[reading_.stripe];
  if (!awaited.has_ended() && stalled_ <= kLongestStall) return 0;
  error_ = awaited.has_ended() ? awaited.error
                               : first_ended_->error + ", and nothing came on " + NameOf(awaited.index);
  Flag();
  return ALLRANKS_CLOSED;
}

// Reporting.

void StripedStream::Stripe::OnReady() {
  reported = true;
  stream.Flag();
}

void StripedStream::Flag() {
  if (!std::exchange(flagged_, true)) link_.flagged_.push_back(this);
}

bool StripedStream::HasNews() const {
  const Stripe& awaited = stripes_[reading_.stripe];
  return awaited.input.size() >= (reading_.left > 0 ? 1 : sizeof(RecordHeader)) || awaited.has_ended() ||
         stalled_ > kLongestStall || !error_.empty();
}

bool StripedStream::Serve() {
  // Reading ahead costs a copy, so it is done only while there is nothing better to do.
  const bool waits = !stripes_[reading_.stripe].reported && !HasNews();
  bool reported = false;
  for (Stripe& stripe : stripes_) {
    if (!std::exchange(stripe.reported, false)) continue;
    reported = true;
    Flush(stripe);
    if (waits && stripe.input.size() < kMostReadAhead) ReadAhead(stripe, kReadAheadAtOnce);
  }
  return reported || HasNews();
}

}  // namespace allranks

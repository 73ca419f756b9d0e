// One byte stream over several connections, in the records of wire/stripe.h. It is itself a connection, of a
// link inside the engine, so a pair frames, orders and watches it as it does any other.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "allranks/kit/options.h"
#include "allranks/kit/spans.h"
#include "links/block_queue.h"
#include "links/link.h"

namespace allranks {

// Its `progress` must follow that of the links whose connections are striped.
extern const allranks_link_table kStripingLink;

class StripedStream;

// What is behind that table. Only under the engine's lock.
class StripingLink {
 public:
  StripingLink(const allranks_host& host, const kit::Options&) : host_(host) {}

  void describe(allranks_link_info& info) const { info.descriptor = -1; }
  StripedStream* connect(const char* address, void* tag);
  void progress();
  int64_t arm();

 private:
  friend class StripedStream;
  void Prune();

  const allranks_host& host_;
  std::vector<StripedStream*> flagged_;  // may have something to report
  BlockQueue::Spares spares_;
};

// Only under the engine's lock.
class StripedStream {
 public:
  // The stream behind a connection of the striping link.
  static StripedStream& Of(Connection& connection);

  StripedStream(StripingLink& link, void* tag) : link_(link), tag_(tag) {}
  ~StripedStream();
  StripedStream(const StripedStream&) = delete;
  StripedStream& operator=(const StripedStream&) = delete;

  // Before anything else, and then stripe 0 must be attached. The others may follow at any time.
  void SetStripeCount(size_t count);
  // `preamble` goes out on the connection before any record.
  void Attach(size_t stripe, std::unique_ptr<Connection> connection, ByteView preamble);
  bool IsAttached(size_t stripe) const { return stripes_[stripe].attached; }
  // Leads the peer's reader over every stripe, so that a silent one stops the stream however little is sent.
  // Says whether it could, which it cannot while output is waiting.
  bool VisitAllStripes();
  void Tick(Time elapsed);
  size_t awaited_stripe() const { return reading_.stripe; }
  // "interface 2 of 3".
  std::string NameOf(size_t stripe) const;

  // As in the link ABI.
  int64_t send(const allranks_span* spans, size_t count);
  int64_t receive(const allranks_span* spans, size_t count);
  const char* error() const { return error_.c_str(); }

 private:
  friend class StripingLink;

  struct Stripe final : Connection::Handler {
    Stripe(StripedStream& owner, size_t place) : stream(owner), index(place), input(owner.link_.spares_) {}
    void OnReady() override;
    bool has_ended() const { return attached && connection == nullptr; }

    StripedStream& stream;
    const size_t index;
    std::unique_ptr<Connection> connection;
    bool attached = false;
    bool reported = false;  // by its link, since the last Serve
    std::string error;      // why it has ended
    BlockQueue input;       // read ahead of the stream
    Bytes unsent;           // headers and the preamble
    uint64_t load = 0;      // the bytes that it has been given
  };

  void OpenRecord(size_t available);
  // Writes what is unsent and then the spans after the first, which is free. Gives how much of those.
  size_t Write(Stripe& stripe, std::span<allranks_span> spans);
  void Flush(Stripe& stripe);

  // These give how many bytes they got, and end the stripe if it has failed.
  size_t Read(Stripe& stripe, std::span<const allranks_span> spans);
  size_t ReadAhead(Stripe& stripe, size_t most);
  // Reads from the connection straight into `to`. Says whether more may be waiting there.
  bool ReadPayload(Stripe& stripe, kit::SpanCursor& to);
  void TakeHeader(Stripe& stripe);
  void EndStripe(Stripe& stripe, const std::string& why);
  // For a stream that can give nothing now: 0, or the code of its failure.
  int64_t Starve();

  void Flag();
  // Whether `receive` would give bytes or a failure that no link will report.
  bool HasNews() const;
  // Acts on what the links have reported. Says whether to tell the engine.
  bool Serve();

  StripingLink& link_;
  void* const tag_;
  std::deque<Stripe> stripes_;
  bool flagged_ = false;

  // A place in the stream: the stripe, what is left of the record there, and where the next is.
  struct Position {
    size_t stripe = 0;
    size_t left = 0;
    size_t next = 0;
  };
  Position writing_;
  Position reading_;

  const Stripe* first_ended_ = nullptr;
  Time stalled_ = 0;   // since a stripe ended, on one stripe
  std::string error_;  // set once the stream has failed
};

}  // namespace allranks

#include "connection.h"

#include "link.h"

namespace allranks::verbs {
namespace {

constexpr int kCompletionsAtOnce = 32;
constexpr int kRecordsAtOnce = 8;

// Long enough for the device to repeat a lost packet, unless that would hold up the end of the process.
std::chrono::nanoseconds linger_on(const Port& port) {
  return std::clamp<std::chrono::nanoseconds>(2 * port.ack_wait(), std::chrono::seconds(2),
                                              std::chrono::seconds(20));
}

Failure refused_for(uint8_t reason) {
  if (reason == Record::kWrongToken) return {ALLRANKS_REFUSED, "another process listens there"};
  if (reason == Record::kNoMemory) {
    return {ALLRANKS_REJECTED,
            "the peer cannot lock the memory for another connection: raise its `ulimit -l`"};
  }
  return {reason == Record::kNoPathYet ? ALLRANKS_UNREACHABLE : ALLRANKS_REJECTED,
          "the peer's RDMA device has no path to this one: set `device` and `gidIndex` on both ends"};
}

}  // namespace

Connection::Connection(Link& link, bool dialling, uint64_t token)
    : link_(link), token_(token), state_(dialling ? kDialling : kAwaitingHello) {}

template <class Work>
void Connection::guarded(Work work) {
  try {
    work();
  } catch (const Failure& failure) {
    fail(failure);
  }
}

void Connection::fail(const Failure& failure) {
  if (code_ != 0) return;
  code_ = failure.code;
  error_ = failure.what();
  if (stream_) stream_->stop();
  if (transfers_) transfers_->abandon(ALLRANKS_CLOSED);
  responder_.reset();
  link_.activate_and_wake(*this);
}

int64_t Connection::send(const allranks_span* spans, size_t count) {
  size_t taken = 0;
  if (state_ == kOpen && code_ == 0) {
    if (!stream_->has_room()) poll();
    if (code_ == 0) guarded([&] { taken = stream_->send(spans, count); });
  }
  // What the peer said last tells why it has gone, so the failure waits until that has been read.
  if (code_ != 0) return stream_ && stream_->has_input() ? 0 : code_;
  wants_room_ = taken < kit::total_size(spans, count);
  return static_cast<int64_t>(taken);
}

int64_t Connection::peek(const void** data) {
  if (!stream_) return code_;
  if (!stream_->has_input()) poll();
  const size_t size = stream_->peek(data);
  return size > 0 ? static_cast<int64_t>(size) : code_;
}

void Connection::consume(size_t size) {
  guarded([&] { stream_->consume(size); });
}

void Connection::transfer(ibv_wr_opcode opcode, const allranks_memory& local, const allranks_key& key,
                          uint64_t offset, uint64_t token) {
  if (code_ == 0) {
    guarded([&] {
      transfers_->start(opcode, local, RemoteRange::decode(key), offset, token);
      request_rdma();
    });
  } else {
    transfers_->outcomes().push_back({token, ALLRANKS_CLOSED});
  }
  link_.activate(*this);
  if (has_outcomes()) link_.activate_and_wake(*this);
}

const char* Connection::error() const {
  return code_ == 0 && transfers_ ? transfers_->complaint().c_str() : error_.c_str();
}

void Connection::progress() {
  if (std::exchange(socket_ready_, false) && code_ == 0) guarded([this] { serve_socket(); });
  poll();
  if (state_ == kReleased) return;
  const allranks_host& host = link_.host();
  if (has_news()) {
    if (state_ == kOpen && stream_->has_room()) wants_room_ = false;
    host.ready(host.engine, tag_);
  }
  if (!has_outcomes()) return;
  for (const auto [token, status] : transfers_->outcomes()) host.transferred(host.engine, token, status);
  transfers_->outcomes().clear();
}

bool Connection::rest() {
  if (completions_ && code_ == 0) {
    if (ibv_req_notify_cq(completions_.get(), 0) != 0) {
      fail({ALLRANKS_CLOSED, "the RDMA device no longer reports completions"});
    }
    // A completion from before the request raises no event.
    poll();
  }
  return state_ == kReleased ? !is_finished() : !has_news() && !has_outcomes();
}

void Connection::release() {
  if (transfers_) transfers_->abandon(ALLRANKS_CLOSED);
  responder_.reset();
  if (stream_) stream_->stop();
  state_ = kReleased;
  linger_end_ = Clock::now() + linger_on(link_.adapter().port);
  poll();
}

bool Connection::is_finished() const {
  return code_ != 0 || !stream_ || stream_->is_flushed() || Clock::now() >= linger_end_;
}

bool Connection::has_news() const {
  return code_ != 0 || (stream_ && stream_->has_input()) ||
         (wants_room_ && state_ == kOpen && stream_->has_room());
}

// As in `send`, a failure waits for the input before it.
bool Connection::has_outcomes() {
  return transfers_ && !transfers_->outcomes().empty() && (code_ == 0 || !stream_->has_input());
}

void Connection::poll() {
  if (!stream_ || code_ != 0) return;
  ibv_wc completions[kCompletionsAtOnce];
  int count = 0;
  do {
    count = ibv_poll_cq(completions_.get(), kCompletionsAtOnce, completions);
    if (count < 0) return fail({ALLRANKS_CLOSED, "the RDMA device's completion queue has failed"});
    for (const ibv_wc& completion : std::span(completions, static_cast<size_t>(count))) {
      guarded([&] {
        Transfers::owns(completion) ? transfers_->complete(completion) : stream_->complete(completion);
      });
    }
    if (count > 0) link_.activate(*this);
  } while (count == kCompletionsAtOnce);
  if (code_ == 0) guarded([this] { request_rdma(); });
}

void Connection::make_queues() {
  Adapter& adapter = link_.adapter();
  // A broken pair's transfers may leave their completions behind, so those count twice.
  const uint32_t entries =
      2 * adapter.depth(Stream::kMostBuffers) + 2 * adapter.depth(Transfers::kMostRequests);
  completions_ = adapter.make_completion_queue(entries, this);
  if (const int error = ibv_req_notify_cq(completions_.get(), 0)) {
    throw cannot_make("a completion queue raise events", error);
  }
  stream_.emplace(adapter, completions_.get());
  transfers_.emplace(adapter, completions_.get());
}

void Connection::serve_socket() {
  if (state_ == kDialling && control_->stands()) {
    make_queues();
    control_->write({Record::kHello, static_cast<uint8_t>(stream_->window()), stream_->address(), token_});
    state_ = kAwaitingWelcome;
  }
  for (int round = 0; round < kRecordsAtOnce; ++round) {
    const auto record = control_->read();
    if (!record) break;
    if (state_ != kReleased) handle(*record);
  }
  if (control_->failure() == 0) return;
  // The peer closes its socket after its sends were acknowledged, so they are in the queue by now.
  poll();
  throw Failure(control_->failure(), control_->error());
}

void Connection::handle(const Record& record) {
  if (state_ == kAwaitingHello && record.kind == Record::kHello) return admit(record);
  if (state_ == kAwaitingWelcome && record.kind == Record::kRefusal) throw refused_for(record.detail);
  if (state_ == kAwaitingWelcome && record.kind == Record::kWelcome) {
    stream_->connect(record.address, record.detail);
    control_->write({Record::kReady});
    state_ = kOpen;
    wants_room_ = true;
  } else if (state_ == kAwaitingReady && record.kind == Record::kReady) {
    state_ = kOpen;
    wants_room_ = true;
  } else if (state_ == kOpen && record.kind == Record::kOpenRdma) {
    serve_rdma(record.address);
  } else if (state_ == kOpen && record.kind == Record::kRdmaOpened) {
    transfers_->connect(record.address);
  } else if (state_ == kOpen && record.kind == Record::kRdmaRefused) {
    transfers_->give_up("the peer's RDMA device cannot make another queue pair: raise its `ulimit -l`");
  } else {
    throw Failure(ALLRANKS_CLOSED, "the peer broke the order of the queue pairs' set-up");
  }
}

void Connection::admit(const Record& hello) {
  if (hello.token != token_) {
    control_->write({Record::kRefusal, Record::kWrongToken});
    throw Failure(ALLRANKS_CLOSED, "the caller does not have this listener's token");
  }
  try {
    make_queues();
    stream_->connect(hello.address, hello.detail);
  } catch (const Failure& failure) {
    const bool exhausted = failure.code == ALLRANKS_EXHAUSTED;
    if (exhausted) link_.host().exhausted(link_.host().engine, failure.what());
    const auto no_path = failure.code == ALLRANKS_UNREACHABLE ? Record::kNoPathYet : Record::kNoPath;
    control_->write({Record::kRefusal, exhausted ? Record::kNoMemory : no_path});
    throw;
  }
  control_->write({Record::kWelcome, static_cast<uint8_t>(stream_->window()), stream_->address()});
  state_ = kAwaitingReady;
}

void Connection::serve_rdma(const QueueAddress& peer) {
  const Adapter& adapter = link_.adapter();
  try {
    responder_.emplace(adapter.port, adapter.domain.get(), completions_.get(),
                       QueuePair::Shape{1, 1, 0, true});
  } catch (const Failure&) {
    return control_->write({Record::kRdmaRefused});
  }
  responder_->connect(peer);
  control_->write({Record::kRdmaOpened, 0, responder_->address()});
}

void Connection::request_rdma() {
  if (state_ != kOpen) return;
  if (const auto address = transfers_->open()) control_->write({Record::kOpenRdma, 0, *address});
}

}  // namespace allranks::verbs

#include "session.h"

#include <string_view>

namespace allranks::tls {
namespace {

constexpr size_t kRecord = SSL3_RT_MAX_PLAIN_LENGTH;
// Plaintext for one system call. The peer decrypts one batch while this end encrypts the next.
constexpr size_t kBatch = 8 * kRecord;
// Holds a batch and a short rest, each record with its header and tag.
constexpr size_t kQueueCapacity = kBatch + 2 * kRecord;
// RFC 8446, section 5.5, allows one AES-GCM key 2^24.5 records. OpenSSL does not count them.
constexpr char kRekeyRecords[] = "8388608";

Session& session_of(const SSL* ssl) { return *static_cast<Session*>(SSL_get_app_data(ssl)); }
Session& session_of(BIO* bio) { return *static_cast<Session*>(BIO_get_data(bio)); }

}  // namespace

Shared::Shared(const kit::Options& options)
    : credentials(options),
      queues(Session::make_queue_method()),
      rekey_records(std::stoull(options.get("rekey_records", kRekeyRecords))) {}

Session::Session(kit::Poller& poller, Shared& shared, bool dialling)
    : Socket(poller),
      shared_(shared),
      input_(shared.spare_input, kQueueCapacity),
      output_(shared.spare_output, kQueueCapacity),
      ssl_(SSL_new(shared.credentials.context())),
      dialling_(dialling) {
  BIO* bio = ssl_ ? BIO_new(shared.queues.get()) : nullptr;
  if (bio == nullptr) {
    fail(ALLRANKS_EXHAUSTED, "OpenSSL cannot start a session: " + take_error());
    return;
  }
  BIO_set_data(bio, this);
  BIO_set_init(bio, 1);
  SSL_set_bio(ssl_.get(), bio, bio);
  SSL_set_app_data(ssl_.get(), this);
  SSL_set_verify(ssl_.get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, on_certificate);
  SSL_set_info_callback(ssl_.get(), on_info);
  (dialling ? SSL_set_connect_state : SSL_set_accept_state)(ssl_.get());
}

Session::~Session() {
  if (!established_ || failure()) return;
  SSL_shutdown(ssl_.get());
  ERR_clear_error();
  flush();
}

int64_t Session::send(const allranks_span* spans, size_t count) {
  if (failure() || (!established_ && !handshake())) [[unlikely]]
    return failure();
  kit::SpanCursor cursor(spans, count);
  size_t taken = 0;
  while (flush() && !cursor.done() && encrypt(cursor, taken)) {
  }
  return failure() ? failure() : static_cast<int64_t>(taken);
}

// Encrypts one batch into the output.
bool Session::encrypt(kit::SpanCursor& cursor, size_t& taken) {
  if (records_ >= shared_.rekey_records && SSL_version(ssl_.get()) == TLS1_3_VERSION) [[unlikely]] {
    records_ = 0;
    if (!SSL_key_update(ssl_.get(), SSL_KEY_UPDATE_NOT_REQUESTED)) ERR_clear_error();
  }
  // A rest of less than a record, which is what a header in front leaves, is not worth a system call.
  while (!cursor.done() &&
         (output_.size() < kBatch || (cursor.size() < kRecord && output_.size() < kBatch + kRecord / 2))) {
    char joined[kRecord];
    const char* data = joined;
    size_t size = kRecord;
    if (cursor.size() >= kRecord) {
      data = cursor.data();
      cursor.advance(kRecord);
    } else {
      size = cursor.gather(joined, kRecord);
    }
    if (size_t written; !SSL_write_ex(ssl_.get(), data, size, &written)) {
      fail_in_openssl();
      return false;
    }
    taken += size;
    ++records_;
  }
  return true;
}

int64_t Session::receive(const allranks_span* spans, size_t count) {
  if (failure() || (!established_ && !handshake())) [[unlikely]]
    return failure();
  // The answer that the engine polls for may depend on what is still held here.
  flush();
  kit::SpanCursor cursor(spans, count);
  size_t received = 0;
  bool drained = false;
  while (!cursor.done() && !failure()) {
    if (!has_news()) {
      const size_t filled = drained ? 0 : fill();
      if (filled == 0) break;
      drained = filled < kQueueCapacity;
    }
    starved_ = false;
    if (size_t size; SSL_read_ex(ssl_.get(), cursor.data(), cursor.size(), &size)) {
      cursor.advance(size);
      received += size;
    } else if (!starved_) {
      fail_in_openssl();
    }
  }
  if (has_news()) flag();
  return received > 0 ? static_cast<int64_t>(received) : failure();
}

bool Session::has_news() const { return established_ && (!input_.empty() || SSL_pending(ssl_.get()) > 0); }

bool Session::on_event(bool writable) {
  if (!established_) return handshake();
  if (writable) flush();
  return true;
}

// Takes the handshake as far as it goes now, and gives whether it is over.
bool Session::handshake() {
  if (!stands()) return false;
  if (input_.empty()) fill();
  if (failure()) {
    if (dialling_ && !heard_) {
      fail(failure(), std::string(error()) + " in the TLS handshake: the peer may be speaking plain TCP");
    }
    return false;
  }
  if (!heard_ && !input_.empty() && !opens_with_tls()) return false;

  starved_ = false;
  established_ = SSL_do_handshake(ssl_.get()) == 1;
  if (!established_ && !starved_) {
    fail_in_openssl();
    return false;
  }
  ERR_clear_error();
  flush();
  if (established_) {
    // The engine may be waiting to send, and its peer's first bytes may have come with the handshake.
    await_room();
    flag();
  }
  return established_ && !failure();
}

// Looks at the peer's first bytes, to say what it is where OpenSSL would say "wrong version number".
bool Session::opens_with_tls() {
  heard_ = true;
  constexpr std::string_view kPlainOpening = "allranks";
  const std::string_view opening(input_.data(), std::min(input_.size(), kPlainOpening.size()));
  if (opening[0] == SSL3_RT_HANDSHAKE || opening[0] == SSL3_RT_ALERT) return true;
  if (kPlainOpening.starts_with(opening)) {
    char alert[] = {SSL3_RT_ALERT, 3, 3, 0, 2, SSL3_AL_FATAL, SSL_AD_PROTOCOL_VERSION};
    const allranks_span span{alert, sizeof alert};
    Socket::send(&span, 1);
    fail(ALLRANKS_REJECTED, "the peer speaks plain TCP, not TLS: all ranks must use the tls backend");
  } else {
    // Some other service or a scanner, which says nothing about the rank that is wanted.
    fail(dialling_ ? ALLRANKS_UNREACHABLE : ALLRANKS_CLOSED, "the peer does not speak TLS");
  }
  return false;
}

// Reads what the socket has into the empty input, and gives the number of bytes.
size_t Session::fill() {
  const allranks_span span{input_.reserve(kQueueCapacity), kQueueCapacity};
  const auto size = static_cast<size_t>(std::max<int64_t>(Socket::receive(&span, 1), 0));
  input_.commit(size);
  return size;
}

// Sends what it can of the output, and gives whether that was all.
bool Session::flush() {
  if (output_.empty()) return true;
  const allranks_span span{output_.data(), output_.size()};
  output_.consume(static_cast<size_t>(std::max<int64_t>(Socket::send(&span, 1), 0)));
  return output_.empty();
}

void Session::fail_in_openssl() {
  const bool anonymous = ERR_GET_REASON(ERR_peek_last_error()) == SSL_R_PEER_DID_NOT_RETURN_A_CERTIFICATE;
  const std::string reason = take_error();
  flush();  // the alert that tells the peer why
  if (!refusal_.empty()) {
    fail(ALLRANKS_REJECTED, refusal_);
  } else if (alert_ == SSL_AD_CLOSE_NOTIFY) {
    fail(ALLRANKS_CLOSED, "the connection was closed");
  } else if (std::string meaning = shared_.credentials.explain_alert(alert_); !meaning.empty()) {
    // In TLS 1.3 a dialler hears the verdict on its certificate only after its own handshake is over.
    fail(ALLRANKS_REJECTED, std::move(meaning));
  } else if (established_) {
    fail(ALLRANKS_CLOSED, "the TLS stream is damaged: " + reason);
  } else {
    fail(ALLRANKS_REJECTED,
         anonymous ? "the peer sent no certificate" : "the TLS handshake failed: " + reason);
  }
  ERR_clear_error();
}

BIO_METHOD* Session::make_queue_method() {
  BIO_METHOD* method = BIO_meth_new(BIO_TYPE_SOURCE_SINK, "allranks queues");
  if (method == nullptr) throw std::runtime_error("OpenSSL cannot start: " + take_error());
  BIO_meth_set_read_ex(method, on_read);
  BIO_meth_set_write_ex(method, on_write);
  BIO_meth_set_ctrl(method, [](BIO*, int command, long, void*) -> long { return command == BIO_CTRL_FLUSH; });
  return method;
}

int Session::on_read(BIO* bio, char* data, size_t size, size_t* done) {
  Session& session = session_of(bio);
  BIO_clear_retry_flags(bio);
  *done = std::min(size, session.input_.size());
  if (*done == 0) {
    session.starved_ = true;
    BIO_set_retry_read(bio);
    return 0;
  }
  std::memcpy(data, session.input_.data(), *done);
  session.input_.consume(*done);
  return 1;
}

int Session::on_write(BIO* bio, const char* data, size_t size, size_t* done) {
  ByteQueue& output = session_of(bio).output_;
  std::memcpy(output.reserve(size), data, size);
  output.commit(size);
  *done = size;
  return 1;
}

int Session::on_certificate(int verified, X509_STORE_CTX* chain) {
  Session& session =
      session_of(static_cast<SSL*>(X509_STORE_CTX_get_ex_data(chain, SSL_get_ex_data_X509_STORE_CTX_idx())));
  session.refusal_ = session.shared_.credentials.judge(verified == 1, chain);
  return verified == 1 && session.refusal_.empty();
}

void Session::on_info(const SSL* ssl, int where, int value) {
  if (where == SSL_CB_READ_ALERT) session_of(ssl).alert_ = value & 0xff;
}

}  // namespace allranks::tls

#include "session.h"

#include <string_view>

#include "allranks/kit/guard.h"

namespace allranks::tls {
namespace {

// Bytes for one system call. The peer decrypts one batch while this end encrypts the next.
constexpr size_t kBatch = 8 * kMostContent;
constexpr size_t kQueueCapacity = kBatch + 3 * kLargestRecord;
// RFC 8446, section 5.5, allows one AES-GCM key 2^24.5 records. This is 2^23.
constexpr char kRekeyRecords[] = "8388608";
constexpr size_t kLargestLateMessage = 1 << 16;

}  // namespace

Shared::Shared(const kit::Options& options)
    : credentials(options), rekey_records(std::stoull(options.get("rekey_records", kRekeyRecords))) {}

Session::Session(kit::Poller& poller, Shared& shared, bool dialling)
    : Socket(poller),
      shared_(shared),
      input_(shared.spare_input, kQueueCapacity),
      output_(shared.spare_output, kQueueCapacity),
      handshake_(new Handshake(shared.credentials, {input_, output_, opener_, sealer_}, dialling)),
      dialling_(dialling) {}

Session::~Session() {
  if (handshake_ || failure()) return;
  kit::guard([this] {
    seal_control(SSL3_RT_ALERT, {SSL3_AL_WARNING, SSL_AD_CLOSE_NOTIFY});
    flush();
  });
}

bool Session::has_news() const { return !handshake_ && has_record(); }

bool Session::on_event(bool writable) {
  if (handshake_) return shake_hands();
  if (writable) flush();
  return true;
}

// Takes the handshake as far as it goes now, and gives whether the session stands.
bool Session::shake_hands() {
  if (!stands()) return false;
  if (!fill() && failure()) {
    if (dialling_ && !heard_) {
      fail(failure(), std::string(error()) + " in the TLS handshake: the peer may be speaking plain TCP");
    }
    return false;
  }
  if (!heard_ && !input_.empty() && !opens_with_tls()) return false;

  const Handshake::Outcome outcome = handshake_->advance();
  flush();
  if (outcome == Handshake::kFailed) fail(ALLRANKS_REJECTED, handshake_->cause());
  if (outcome != Handshake::kFinished || failure()) return false;
  handshake_.reset();
  // The engine may be waiting to send, and its peer's first bytes may have come with the handshake.
  await_room();
  flag();
  return true;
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

int64_t Session::send(const allranks_span* spans, size_t count) {
  if (!usable()) [[unlikely]]
    return failure();
  const size_t total = kit::total_size(spans, count);
  kit::SpanCursor cursor(spans, count);
  size_t taken = 0;
  while (!failure() && flush() && taken < total) {
    if (sealer_.records() >= shared_.rekey_records || key_change_asked_) [[unlikely]]
      change_key();
    // A rest of less than a record, which is what a header in front leaves, goes with the last batch.
    const size_t end = total - taken < kBatch + kMostContent ? total : taken + kBatch;
    while (taken < end && !failure()) taken += seal(SSL3_RT_APPLICATION_DATA, cursor);
  }
  return failure() ? failure() : static_cast<int64_t>(taken);
}

// Adds one record to the output, and gives the size of its content.
size_t Session::seal(uint8_t type, kit::SpanCursor& cursor) {
  char* record = output_.reserve(kLargestRecord);
  const auto size = sealer_.seal(type, cursor, record);
  if (!size) fail(ALLRANKS_CLOSED, "OpenSSL cannot encrypt: " + take_error());
  output_.commit(size ? record_size(record) : 0);
  return size.value_or(0);
}

void Session::seal_control(uint8_t type, std::initializer_list<uint8_t> content) {
  const allranks_span span{const_cast<uint8_t*>(content.begin()), content.size()};
  kit::SpanCursor cursor(&span, 1);
  seal(type, cursor);
}

void Session::change_key() {
  key_change_asked_ = false;
  seal_control(SSL3_RT_HANDSHAKE, {SSL3_MT_KEY_UPDATE, 0, 0, 1, SSL_KEY_UPDATE_NOT_REQUESTED});
  if (!sealer_.update()) fail(ALLRANKS_CLOSED, "OpenSSL cannot derive a key: " + take_error());
}

// Sends what it can of the output, and gives whether that was all.
bool Session::flush() {
  if (output_.empty()) return true;
  const allranks_span span{output_.data(), output_.size()};
  output_.consume(static_cast<size_t>(std::max<int64_t>(Socket::send(&span, 1), 0)));
  return output_.empty();
}

int64_t Session::peek(const void** data) {
  if (!usable()) [[unlikely]]
    return failure();
  if (plaintext_.empty()) {
    if (!has_record()) {
      // The answer that the engine polls for may depend on what is still held here.
      flush();
      if (fill()) flag();
    }
    while (plaintext_.empty() && !failure() && has_record()) open_record();
  }
  *data = plaintext_.data();
  return failure() ? failure() : static_cast<int64_t>(plaintext_.size());
}

void Session::consume(size_t size) {
  plaintext_ = plaintext_.subspan(size);
  if (size > 0 && plaintext_.empty()) input_.consume(record_size(input_.data()));
}

// Adds what the socket has to the input, which holds less than a record. Gives whether there was any.
bool Session::fill() {
  const size_t room = kQueueCapacity - input_.size();
  const allranks_span span{input_.reserve(room), room};
  const int64_t size = Socket::receive(&span, 1);
  input_.commit(static_cast<size_t>(std::max<int64_t>(size, 0)));
  return size > 0;
}

// A header that announces too much counts as a record, so that it is refused at once.
bool Session::has_record() const {
  if (input_.size() < kHeaderSize) return false;
  const size_t size = record_size(input_.data());
  return input_.size() >= size || size > kLargestRecord;
}

void Session::open_record() {
  const auto content = opener_.open(input_.data());
  if (!content) return abort(SSL_AD_BAD_RECORD_MAC, "a TLS record was changed on its way");
  if (content->type == SSL3_RT_HANDSHAKE) {
    on_handshake_bytes(content->bytes);
  } else if (content->type == SSL3_RT_ALERT && content->bytes.size() == 2) {
    on_alert(content->bytes);
  } else if (content->type == SSL3_RT_APPLICATION_DATA && message_.empty()) {
    plaintext_ = content->bytes;
  } else {
    abort(SSL_AD_UNEXPECTED_MESSAGE, "the peer sent a TLS record out of place");
  }
  if (plaintext_.empty()) input_.consume(record_size(input_.data()));
}

void Session::on_alert(std::span<const char> alert) {
  const int code = static_cast<uint8_t>(alert[1]);
  if (code == SSL_AD_CLOSE_NOTIFY) {
    fail(ALLRANKS_CLOSED, "the connection was closed");
  } else if (code == SSL_AD_BAD_RECORD_MAC) {
    fail(ALLRANKS_CLOSED, "a TLS record was changed on its way to the peer");
  } else {
    // A dialler hears the verdict on its certificate only after its own handshake is over.
    fail(ALLRANKS_REJECTED, shared_.credentials.explain_alert(code));
  }
}

// RFC 8446, section 4.6. A message is a type, three bytes of length and a body, and may span records.
void Session::on_handshake_bytes(std::span<const char> bytes) {
  message_.append(bytes.data(), bytes.size());
  while (message_.size() >= 4) {
    const auto byte = [this](size_t index) { return size_t{static_cast<uint8_t>(message_[index])}; };
    const size_t size = 4 + (byte(1) << 16 | byte(2) << 8 | byte(3));
    if (size <= kLargestLateMessage && message_.size() < size) return;
    const bool ticket = byte(0) == SSL3_MT_NEWSESSION_TICKET && dialling_ && size <= kLargestLateMessage;
    // Nothing may follow a change of key in its record.
    const bool new_key = byte(0) == SSL3_MT_KEY_UPDATE && size == 5 && message_.size() == 5 && byte(4) <= 1;
    if (!ticket && !new_key)
      return abort(SSL_AD_UNEXPECTED_MESSAGE, "the peer sent a TLS message out of place");
    if (new_key && !opener_.update()) return abort(SSL_AD_INTERNAL_ERROR, "OpenSSL cannot derive a key");
    key_change_asked_ |= new_key && byte(4) == SSL_KEY_UPDATE_REQUESTED;
    message_.erase(0, size);
  }
}

void Session::abort(uint8_t alert, const char* cause) {
  ERR_clear_error();
  seal_control(SSL3_RT_ALERT, {SSL3_AL_FATAL, alert});
  flush();
  fail(ALLRANKS_CLOSED, cause);
}

}  // namespace allranks::tls

#include "handshake.h"

#include "allranks/kit/guard.h"

namespace allranks::tls {
namespace {

Handshake& handshake_of(const SSL* ssl) { return *static_cast<Handshake*>(SSL_get_app_data(ssl)); }
Handshake& handshake_of(BIO* bio) { return *static_cast<Handshake*>(BIO_get_data(bio)); }

}  // namespace

Handshake::Handshake(const Credentials& credentials, Channel channel, bool dialling)
    : credentials_(credentials),
      channel_(channel),
      dialling_(dialling),
      ssl_(SSL_new(credentials.context())) {
  BIO* bio = ssl_ && queue_method() ? BIO_new(queue_method()) : nullptr;
  if (bio == nullptr) {
    cause_ = "OpenSSL cannot start a session: " + take_error();
    return;
  }
  BIO_set_data(bio, this);
  BIO_set_init(bio, 1);
  SSL_set_bio(ssl_.get(), bio, bio);
  SSL_set_app_data(ssl_.get(), this);
  SSL_set_verify(ssl_.get(), SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, kit::guarded<on_certificate>);
  SSL_set_info_callback(ssl_.get(), kit::guarded<on_info>);
  SSL_CTX_set_keylog_callback(credentials.context(), kit::guarded<on_secret>);
  (dialling ? SSL_set_connect_state : SSL_set_accept_state)(ssl_.get());
}

Handshake::Outcome Handshake::advance() {
  if (!cause_.empty()) return kFailed;
  ERR_clear_error();
  const int result = SSL_do_handshake(ssl_.get());
  if (result != 1 && SSL_get_error(ssl_.get(), result) == SSL_ERROR_WANT_READ) return kUnfinished;
  if (result != 1) return fail();
  // With no tickets sent, OpenSSL has not used the traffic keys, so both count their records from 0.
  const SSL_CIPHER* suite = SSL_get_current_cipher(ssl_.get());
  if (!channel_.opener.start(suite, false) || !channel_.sealer.start(suite, true)) return fail();
  ERR_clear_error();
  return kFinished;
}

Handshake::Outcome Handshake::fail() {
  const int code = ERR_GET_REASON(ERR_peek_last_error());
  const std::string reason = take_error();
  if (!cause_.empty()) return kFailed;
  if (code == SSL_R_PEER_DID_NOT_RETURN_A_CERTIFICATE) {
    cause_ = "the peer sent no certificate";
  } else if (code == SSL_R_UNSUPPORTED_PROTOCOL) {
    cause_ = "the peer does not speak TLS 1.3";
  } else {
    cause_ = "the TLS handshake failed: " + reason;
  }
  return kFailed;
}

// Made once and shared by all threads. It is never freed, since OpenSSL may be gone by the time of exit.
const BIO_METHOD* Handshake::queue_method() {
  static const BIO_METHOD* const method = [] {
    BIO_METHOD* made = BIO_meth_new(BIO_TYPE_SOURCE_SINK, "allranks queues");
    if (made == nullptr) return made;
    BIO_meth_set_read_ex(made, on_read);
    BIO_meth_set_write_ex(made, kit::guarded<on_write>);
    BIO_meth_set_ctrl(made, [](BIO*, int command, long, void*) -> long { return command == BIO_CTRL_FLUSH; });
    return made;
  }();
  return method;
}

int Handshake::on_read(BIO* bio, char* data, size_t size, size_t* done) {
  ByteQueue& input = handshake_of(bio).channel_.input;
  BIO_clear_retry_flags(bio);
  *done = std::min(size, input.size());
  if (*done == 0) {
    BIO_set_retry_read(bio);
    return 0;
  }
  std::memcpy(data, input.data(), *done);
  input.consume(*done);
  return 1;
}

int Handshake::on_write(BIO* bio, const char* data, size_t size, size_t* done) {
  ByteQueue& output = handshake_of(bio).channel_.output;
  std::memcpy(output.reserve(size), data, size);
  output.commit(size);
  *done = size;
  return 1;
}

int Handshake::on_certificate(int verified, X509_STORE_CTX* chain) {
  Handshake& self = handshake_of(
      static_cast<SSL*>(X509_STORE_CTX_get_ex_data(chain, SSL_get_ex_data_X509_STORE_CTX_idx())));
  self.cause_ = self.credentials_.judge(verified == 1, chain);
  return verified == 1 && self.cause_.empty();
}

void Handshake::on_info(const SSL* ssl, int where, int value) {
  Handshake& self = handshake_of(ssl);
  if (where == SSL_CB_READ_ALERT) self.cause_ = self.credentials_.explain_alert(value & 0xff);
}

// A line is a label, the client's random and a secret, between spaces. Nothing is logged.
void Handshake::on_secret(const SSL* ssl, const char* line) {
  Handshake& self = handshake_of(ssl);
  const std::string_view text(line);
  const bool clients = text.starts_with("CLIENT_TRAFFIC_SECRET_0 ");
  if (!clients && !text.starts_with("SERVER_TRAFFIC_SECRET_0 ")) return;
  (clients == self.dialling_ ? self.channel_.sealer : self.channel_.opener)
      .set_secret(text.substr(text.rfind(' ') + 1));
}

}  // namespace allranks::tls

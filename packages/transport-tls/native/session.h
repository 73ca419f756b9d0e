// TLS inside one socket.
#pragma once

#include "allranks/kit/socket.h"
#include "byte_queue.h"
#include "credentials.h"

namespace allranks::tls {

// What the sessions of one link share. Touched only inside the engine's calls into the link.
struct Shared {
  // Takes the options of Credentials, and `rekey_records`. Throws if they are refused.
  explicit Shared(const kit::Options& options);

  const Credentials credentials;
  const Owned<BIO_METHOD, BIO_meth_free> queues;
  // After how many records a sender changes its key.
  const uint64_t rekey_records;
  Block spare_input;
  Block spare_output;
};

// OpenSSL never sees the socket: it reads from one queue and writes to another, so that a system call moves
// many records and a write never has to be repeated. Its own read-ahead is off, since it moves all that is
// left to the front of its buffer for every record. Touched only inside the engine's calls into the link.
class Session final : public kit::Socket {
 public:
  Session(kit::Poller& poller, Shared& shared, bool dialling);
  ~Session() override;

  int64_t send(const allranks_span* spans, size_t count);
  int64_t receive(const allranks_span* spans, size_t count);

 private:
  friend struct Shared;

  bool on_event(bool writable) override;
  bool has_news() const override;

  bool handshake();
  bool opens_with_tls();
  bool encrypt(kit::SpanCursor& cursor, size_t& taken);
  size_t fill();
  bool flush();
  void fail_in_openssl();

  static BIO_METHOD* make_queue_method();
  static int on_read(BIO* bio, char* data, size_t size, size_t* done);
  static int on_write(BIO* bio, const char* data, size_t size, size_t* done);
  static int on_certificate(int verified, X509_STORE_CTX* chain);
  static void on_info(const SSL* ssl, int where, int value);

  Shared& shared_;
  ByteQueue input_;
  ByteQueue output_;
  Owned<SSL, SSL_free> ssl_;
  const bool dialling_;
  bool established_ = false;
  bool heard_ = false;
  // OpenSSL's last call found the input empty. Unlike SSL_get_error, this needs no clean error queue.
  bool starved_ = false;
  int alert_ = -1;
  uint64_t records_ = 0;
  std::string refusal_;
};

}  // namespace allranks::tls

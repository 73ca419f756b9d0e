// The TLS handshake, which OpenSSL conducts.
#pragma once

#include "byte_queue.h"
#include "credentials.h"
#include "record_cipher.h"

namespace allranks::tls {

// OpenSSL never sees the socket. It writes to one queue, and takes from the other exactly the records of the
// handshake, so what follows them stays there. One thread at a time.
class Handshake {
 public:
  enum Outcome { kUnfinished, kFinished, kFailed };

  // What it works on. It ends by starting the two ciphers.
  struct Channel {
    ByteQueue& input;
    ByteQueue& output;
    RecordCipher& opener;
    RecordCipher& sealer;
  };

  Handshake(const Credentials& credentials, Channel channel, bool dialling);
  Handshake(const Handshake&) = delete;

  // Goes as far as the input allows. After a failure the output holds the alert for the peer.
  Outcome advance();
  // Why it failed, as a clause.
  const std::string& cause() const { return cause_; }

 private:
  Outcome fail();

  static const BIO_METHOD* queue_method();
  static int on_read(BIO* bio, char* data, size_t size, size_t* done);
  static int on_write(BIO* bio, const char* data, size_t size, size_t* done);
  static int on_certificate(int verified, X509_STORE_CTX* chain);
  static void on_info(const SSL* ssl, int where, int value);
  static void on_secret(const SSL* ssl, const char* line);

  const Credentials& credentials_;
  const Channel channel_;
  const bool dialling_;
  Owned<SSL, SSL_free> ssl_;
  std::string cause_;
};

}  // namespace allranks::tls

// This rank's certificate and key, and whom it trusts.
#pragma once

#include <string>

#include "allranks/kit/options.h"
#include "openssl.h"

namespace allranks::tls {

// Does not change once it is made.
class Credentials {
 public:
  // Options: `cert`, `key` (not encrypted) and `ca` as PEM text, and `peer_names` between commas.
  // Throws if OpenSSL refuses them.
  explicit Credentials(const kit::Options& options);

  SSL_CTX* context() const { return context_.get(); }

  // OpenSSL's verdict on one certificate of a peer's chain, with the check of the name added. Gives why the
  // certificate is refused, as a clause, or nothing.
  std::string judge(bool verified, X509_STORE_CTX* chain) const;

  // What an alert from a peer means for this rank, as a clause.
  std::string explain_alert(int alert) const;

 private:
  bool has_peer_name(X509* certificate) const;

  Owned<SSL_CTX, SSL_CTX_free> context_;
  std::string peer_names_;
};

}  // namespace allranks::tls

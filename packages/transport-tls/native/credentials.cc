#include "credentials.h"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <sstream>
#include <stdexcept>
#include <vector>

namespace allranks::tls {
namespace {

using Certificate = Owned<X509, X509_free>;
using Bio = Owned<BIO, BIO_free>;

void require(bool success, const char* what) {
  if (!success) throw std::runtime_error(std::string("OpenSSL refuses ") + what + ": " + take_error());
}

Bio open_text(const std::string& text) {
  return Bio(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())));
}

// Without this, OpenSSL would ask the terminal.
int no_passphrase(char*, int, int, void*) { return -1; }

std::vector<Certificate> read_certificates(const std::string& pem, const char* what) {
  const Bio source = open_text(pem);
  std::vector<Certificate> certificates;
  while (X509* next = PEM_read_bio_X509(source.get(), nullptr, no_passphrase, nullptr)) {
    certificates.emplace_back(next);
  }
  require(!certificates.empty(), what);
  return certificates;
}

template <class Print>
std::string printed(Print print) {
  const Bio sink(BIO_new(BIO_s_mem()));
  print(sink.get());
  char text[100];
  return {text, static_cast<size_t>(std::max(BIO_read(sink.get(), text, sizeof text), 0))};
}

// A peer chooses these names, so they are cut short and control characters are escaped.
std::string name_of(const X509_NAME* name) {
  return printed([&](BIO* sink) { X509_NAME_print_ex(sink, name, 0, XN_FLAG_RFC2253); });
}
std::string subject_of(const X509* certificate) { return name_of(X509_get_subject_name(certificate)); }
std::string issuer_of(const X509* certificate) { return name_of(X509_get_issuer_name(certificate)); }

std::string date(const ASN1_TIME* time) {
  return printed([&](BIO* sink) { ASN1_TIME_print(sink, time); });
}

constexpr char kBothPurposes[] = "its extended key usage must allow both serverAuth and clientAuth";

}  // namespace

Credentials::Credentials(const kit::Options& options)
    : context_(SSL_CTX_new(TLS_method())), peer_names_(options.get("peer_names")) {
  SSL_CTX* context = context_.get();
  require(context != nullptr, "to start");
  require(SSL_CTX_set_min_proto_version(context, TLS1_3_VERSION) &&
              SSL_CTX_set_max_proto_version(context, TLS1_3_VERSION) &&
              SSL_CTX_set_ciphersuites(
                  context, "TLS_AES_128_GCM_SHA256:TLS_AES_256_GCM_SHA384:TLS_CHACHA20_POLY1305_SHA256"),
          "TLS 1.3");
  // No session is ever resumed, so every connection shows both certificates.
  SSL_CTX_set_options(context, SSL_OP_CIPHER_SERVER_PREFERENCE | SSL_OP_NO_TICKET);
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(context, 0);

  const auto chain = read_certificates(options.get("cert"), "the certificate");
  require(SSL_CTX_use_certificate(context, chain[0].get()), "the certificate");
  for (size_t i = 1; i < chain.size(); ++i) {
    require(SSL_CTX_add1_chain_cert(context, chain[i].get()), "the certificate's chain");
  }
  const std::string key_text = options.get("key");
  const Owned<EVP_PKEY, EVP_PKEY_free> key(
      PEM_read_bio_PrivateKey(open_text(key_text).get(), nullptr, no_passphrase, nullptr));
  require(key && SSL_CTX_use_PrivateKey(context, key.get()) && SSL_CTX_check_private_key(context), "the key");

  X509_STORE* trusted = SSL_CTX_get_cert_store(context);
  for (const Certificate& authority : read_certificates(options.get("ca"), "the authority")) {
    require(X509_STORE_add_cert(trusted, authority.get()), "the authority");
  }
  // An intermediate authority can be trusted without its root, and so without the root's other branches.
  X509_STORE_set_flags(trusted, X509_V_FLAG_PARTIAL_CHAIN);
  ERR_clear_error();
}

bool Credentials::has_peer_name(X509* certificate) const {
  std::istringstream names(peer_names_);
  for (std::string name; std::getline(names, name, ',');) {
    if (X509_check_ip_asc(certificate, name.c_str(), 0) == 1 ||
        X509_check_host(certificate, name.data(), name.size(), X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS,
                        nullptr) == 1) {
      return true;
    }
  }
  return peer_names_.empty();
}

std::string Credentials::judge(bool verified, X509_STORE_CTX* chain) const {
  X509* certificate = X509_STORE_CTX_get_current_cert(chain);
  if (certificate == nullptr) return verified ? "" : "the peer's certificate cannot be verified";
  const bool leaf = X509_STORE_CTX_get_error_depth(chain) == 0;
  if (verified && (!leaf || has_peer_name(certificate))) return "";

  const std::string which =
      std::string(leaf ? "the peer's certificate" : "the certificate of the peer's authority") + " (" +
      subject_of(certificate) + ")";
  if (verified) {
    X509_STORE_CTX_set_error(chain, X509_V_ERR_HOSTNAME_MISMATCH);
    return which + " is not for the name " + peer_names_ + ", which `peerName` asks for";
  }
  switch (const int error = X509_STORE_CTX_get_error(chain)) {
    case X509_V_ERR_CERT_HAS_EXPIRED:
      return which + " expired on " + date(X509_get0_notAfter(certificate));
    case X509_V_ERR_CERT_NOT_YET_VALID:
      return which + " is not valid before " + date(X509_get0_notBefore(certificate)) + ": check the clocks";
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT:
    case X509_V_ERR_UNABLE_TO_GET_ISSUER_CERT_LOCALLY:
    case X509_V_ERR_UNABLE_TO_VERIFY_LEAF_SIGNATURE:
    case X509_V_ERR_DEPTH_ZERO_SELF_SIGNED_CERT:
    case X509_V_ERR_SELF_SIGNED_CERT_IN_CHAIN:
    case X509_V_ERR_CERT_SIGNATURE_FAILURE:
      return which + " is not signed by an authority in this rank's `ca`: its issuer is " +
             issuer_of(certificate);
    case X509_V_ERR_INVALID_PURPOSE:
      return which + " is for another purpose: " + kBothPurposes;
    default:
      return which + " is refused: " + X509_verify_cert_error_string(error);
  }
}

std::string Credentials::explain_alert(int alert) const {
  const X509* own = SSL_CTX_get0_certificate(context_.get());
  const std::string refused = "the peer refused this rank's certificate (" + subject_of(own) + ")";
  switch (alert) {
    case SSL_AD_CERTIFICATE_EXPIRED:
      return refused + ": it or its authority's has expired; its own end is " + date(X509_get0_notAfter(own));
    case SSL_AD_UNKNOWN_CA:
    case SSL_AD_DECRYPT_ERROR:
      return refused + ": it is not signed by an authority in the peer's `ca`; its issuer is " +
             issuer_of(own);
    case SSL_AD_UNSUPPORTED_CERTIFICATE:
      return refused + ": " + kBothPurposes;
    case SSL_AD_BAD_CERTIFICATE:
    case SSL_AD_CERTIFICATE_UNKNOWN:
    case SSL_AD_CERTIFICATE_REVOKED:
      return refused + ": it may lack the name in the peer's `peerName`, be too weak or not be valid yet";
    case SSL_AD_CERTIFICATE_REQUIRED:
      return "the peer got no certificate from this rank that it could use";
    case SSL_AD_PROTOCOL_VERSION:
    case SSL_AD_HANDSHAKE_FAILURE:
    case SSL_AD_INSUFFICIENT_SECURITY:
      return "the peer has no TLS version or cipher in common with this rank";
    default:
      return std::string("the peer ended the TLS session: ") + SSL_alert_desc_string_long(alert);
  }
}

}  // namespace allranks::tls

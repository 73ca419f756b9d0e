#include "record_cipher.h"

#include <openssl/core_names.h>
#include <openssl/kdf.h>

#include <charconv>

namespace allranks::tls {
namespace {

uint8_t* bytes(char* data) { return reinterpret_cast<uint8_t*>(data); }

}  // namespace

RecordCipher::~RecordCipher() { OPENSSL_cleanse(secret_.data(), secret_.size()); }

void RecordCipher::set_secret(std::string_view hex) {
  secret_size_ = std::min(hex.size() / 2, secret_.size());
  for (size_t i = 0; i < secret_size_; ++i) std::from_chars(&hex[2 * i], &hex[2 * i] + 2, secret_[i], 16);
}

bool RecordCipher::start(const SSL_CIPHER* suite, bool sealing) {
  digest_ = SSL_CIPHER_get_handshake_digest(suite);
  const EVP_CIPHER* cipher = EVP_get_cipherbynid(SSL_CIPHER_get_cipher_nid(suite));
  context_.reset(EVP_CIPHER_CTX_new());
  return digest_ && cipher && context_ && static_cast<int>(secret_size_) == EVP_MD_get_size(digest_) &&
         EVP_CipherInit_ex(context_.get(), cipher, nullptr, nullptr, nullptr, sealing) == 1 && derive_key();
}

bool RecordCipher::update() {
  auto next = secret_;
  const bool expanded = expand("traffic upd", std::span(next).first(secret_size_));
  secret_ = next;
  OPENSSL_cleanse(next.data(), next.size());
  return expanded && derive_key();
}

bool RecordCipher::derive_key() {
  uint8_t key[EVP_MAX_KEY_LENGTH];
  const auto key_size = static_cast<size_t>(EVP_CIPHER_CTX_get_key_length(context_.get()));
  const bool derived = expand("key", {key, key_size}) && expand("iv", iv_) &&
                       EVP_CipherInit_ex(context_.get(), nullptr, nullptr, key, nullptr, -1) == 1;
  OPENSSL_cleanse(key, sizeof key);
  sequence_ = 0;
  return derived;
}

// HKDF-Expand-Label with an empty context.
bool RecordCipher::expand(const char* label, std::span<uint8_t> output) {
  const Owned<EVP_KDF, EVP_KDF_free> kdf(EVP_KDF_fetch(nullptr, OSSL_KDF_NAME_TLS1_3_KDF, nullptr));
  const Owned<EVP_KDF_CTX, EVP_KDF_CTX_free> context(EVP_KDF_CTX_new(kdf.get()));
  int mode = EVP_KDF_HKDF_MODE_EXPAND_ONLY;
  char prefix[] = "tls13 ";
  const OSSL_PARAM parameters[] = {
      OSSL_PARAM_construct_int(OSSL_KDF_PARAM_MODE, &mode),
      OSSL_PARAM_construct_utf8_string(OSSL_KDF_PARAM_DIGEST, const_cast<char*>(EVP_MD_get0_name(digest_)),
                                       0),
      OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_KEY, secret_.data(), secret_size_),
      OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_PREFIX, prefix, sizeof prefix - 1),
      OSSL_PARAM_construct_octet_string(OSSL_KDF_PARAM_LABEL, const_cast<char*>(label), std::strlen(label)),
      OSSL_PARAM_construct_end()};
  return context && EVP_KDF_derive(context.get(), output.data(), output.size(), parameters) == 1;
}

// The nonce is the IV xor the record's number, and the header is authenticated along with the content.
bool RecordCipher::begin(const char* header) {
  auto nonce = iv_;
  for (size_t i = 0; i < sizeof sequence_; ++i)
    nonce[nonce.size() - 1 - i] ^= static_cast<uint8_t>(sequence_ >> 8 * i);
  ++sequence_;
  return EVP_CipherInit_ex(context_.get(), nullptr, nullptr, nullptr, nonce.data(), -1) == 1 &&
         transform(nullptr, header, kHeaderSize);
}

bool RecordCipher::transform(char* to, const char* from, size_t size) {
  int written = 0;
  return EVP_CipherUpdate(context_.get(), bytes(to), &written, reinterpret_cast<const uint8_t*>(from),
                          static_cast<int>(size)) == 1;
}

std::optional<size_t> RecordCipher::seal(uint8_t type, kit::SpanCursor& cursor, char* record) {
  char* body = record + kHeaderSize;
  // A full record is encrypted from where it lies. Shorter spans are joined first, to share a record.
  const char* direct = cursor.size() >= kMostContent ? cursor.data() : nullptr;
  if (direct != nullptr) cursor.advance(kMostContent);
  const size_t size = direct != nullptr ? kMostContent : cursor.gather(body, kMostContent);
  body[size] = static_cast<char>(type);

  const size_t length = size + 1 + kTagSize;
  const uint8_t header[kHeaderSize] = {SSL3_RT_APPLICATION_DATA, 3, 3, static_cast<uint8_t>(length >> 8),
                                       static_cast<uint8_t>(length)};
  std::memcpy(record, header, kHeaderSize);
  char* tag = body + size + 1;
  int none = 0;
  const bool sealed =
      begin(record) &&
      (direct != nullptr ? transform(body, direct, size) && transform(body + size, body + size, 1)
                         : transform(body, body, size + 1)) &&
      EVP_CipherFinal_ex(context_.get(), bytes(tag), &none) == 1 &&
      EVP_CIPHER_CTX_ctrl(context_.get(), EVP_CTRL_AEAD_GET_TAG, kTagSize, tag) == 1;
  return sealed ? std::optional(size) : std::nullopt;
}

std::optional<RecordCipher::Content> RecordCipher::open(char* record) {
  const size_t length = record_size(record) - kHeaderSize;
  if (record[0] != SSL3_RT_APPLICATION_DATA || length <= kTagSize || length > kMostContent + 1 + kTagSize) {
    return std::nullopt;
  }
  char* body = record + kHeaderSize;
  size_t size = length - kTagSize;
  int none = 0;
  if (!begin(record) || !transform(body, body, size) ||
      EVP_CIPHER_CTX_ctrl(context_.get(), EVP_CTRL_AEAD_SET_TAG, kTagSize, body + size) != 1 ||
      EVP_CipherFinal_ex(context_.get(), bytes(body + size), &none) != 1) {
    return std::nullopt;
  }
  // The true type is the last byte that is not padding.
  while (size > 0 && body[size - 1] == 0) --size;
  if (size == 0) return std::nullopt;
  return Content{static_cast<uint8_t>(body[size - 1]), {body, size - 1}};
}

}  // namespace allranks::tls

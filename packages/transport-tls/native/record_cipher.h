// The protection of TLS 1.3 records in one direction: RFC 8446, sections 5.2 to 5.4, 7.2 and 7.3.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "allranks/kit/spans.h"
#include "openssl.h"

namespace allranks::tls {

constexpr size_t kHeaderSize = 5;
constexpr size_t kTagSize = 16;
constexpr size_t kMostContent = 1 << 14;
constexpr size_t kLargestRecord = kHeaderSize + kMostContent + 256;

// The size of a whole record, from its header.
inline size_t record_size(const char* header) {
  return kHeaderSize + (size_t{static_cast<uint8_t>(header[3])} << 8 | static_cast<uint8_t>(header[4]));
}

// SSL_read and SSL_write would each copy every byte twice more. So, as with kernel TLS, OpenSSL's handshake
// hands over its traffic secrets and the records are framed here. The cipher and the key derivation are
// OpenSSL's.
// One thread at a time. After a failure it must not be used again.
class RecordCipher {
 public:
  struct Content {
    uint8_t type;
    std::span<char> bytes;
  };

  RecordCipher() = default;
  RecordCipher(const RecordCipher&) = delete;
  ~RecordCipher();

  // Takes the first traffic secret, in hexadecimal.
  void set_secret(std::string_view hex);
  [[nodiscard]] bool start(const SSL_CIPHER* suite, bool sealing);
  // Moves on to the next secret, as a KeyUpdate message announces.
  [[nodiscard]] bool update();

  // How many records the present key has protected.
  uint64_t records() const { return sequence_; }

  // Writes one record of the cursor's next bytes to `record`, which has room for kLargestRecord. Gives the
  // size of its content.
  [[nodiscard]] std::optional<size_t> seal(uint8_t type, kit::SpanCursor& cursor, char* record);
  // Decrypts a whole record in place. Gives nothing unless it is authentic and well formed.
  [[nodiscard]] std::optional<Content> open(char* record);

 private:
  bool derive_key();
  bool expand(const char* label, std::span<uint8_t> output);
  bool begin(const char* header);
  bool transform(char* to, const char* from, size_t size);

  Owned<EVP_CIPHER_CTX, EVP_CIPHER_CTX_free> context_;
  const EVP_MD* digest_ = nullptr;
  std::array<uint8_t, EVP_MAX_MD_SIZE> secret_{};
  size_t secret_size_ = 0;
  std::array<uint8_t, 12> iv_{};
  uint64_t sequence_ = 0;
};

}  // namespace allranks::tls

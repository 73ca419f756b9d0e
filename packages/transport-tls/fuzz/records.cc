// The records of a TLS session after its handshake. The fuzzer sends raw bytes, or has its own content sealed
// with the right key. Only content that was sealed as data may come out.
#include <fstream>
#include <iterator>

#include "../native/session.h"
#include "socket_pair.h"

namespace allranks::fuzz {
namespace {

enum class TlsMove : uint8_t { kRaw, kSeal, kSealLong, kChangeKey, kAnswer, kCount };

tls::Shared& SharedState() {
  static tls::Shared shared = [] {
    const char* path = std::getenv("ALLRANKS_TEST_PEM");
    std::ifstream file(path != nullptr ? path : "");
    const std::string pem(std::istreambuf_iterator<char>(file), {});
    Expect(!pem.empty(), "ALLRANKS_TEST_PEM names a file with a certificate and its key");
    const allranks_option options[] = {{"cert", pem.c_str()}, {"key", pem.c_str()}, {"ca", pem.c_str()}};
    return tls::Shared(kit::Options(options, std::size(options)));
  }();
  return shared;
}

void StartCipher(tls::RecordCipher& cipher, bool sealing) {
  static const SSL_CIPHER* const kSuite =
      sk_SSL_CIPHER_value(SSL_CTX_get_ciphers(SharedState().credentials.context()), 0);
  cipher.set_secret(
      std::string(2 * static_cast<size_t>(EVP_MD_get_size(SSL_CIPHER_get_handshake_digest(kSuite))), 'a'));
  Expect(cipher.start(kSuite, sealing), "the cipher starts");
}

void RunTls(Input& input) {
  tls::Session session(SocketPair::poller(), SharedState(), input.Byte() % 2 != 0);
  const SocketPair sockets(session);
  tls::RecordCipher peer;
  session.handshake_.reset();
  StartCipher(session.opener_, false);
  StartCipher(session.sealer_, true);
  StartCipher(peer, true);

  std::string sealed_data;
  std::string received;
  for (int moves = 0; moves < 32 && !input.empty(); moves++) {
    const auto move = static_cast<TlsMove>(input.Byte() % static_cast<uint8_t>(TlsMove::kCount));
    uint8_t type = input.Byte();
    const ByteView blob = input.Blob();
    std::string content(blob.begin(), blob.end());
    if (move == TlsMove::kSealLong) content.resize(tls::kMostContent, 1);
    // A session never seals nothing, so an empty record is made as its type with one byte of padding.
    if (content.empty()) content += static_cast<char>(std::exchange(type, 0));
    const allranks_span span{content.data(), content.size()};
    if (move == TlsMove::kRaw) sockets.Write(span.data, span.size);
    if (move == TlsMove::kChangeKey) Expect(peer.update(), "the key changes");
    if (move == TlsMove::kAnswer) session.send(&span, 1);
    if (move == TlsMove::kSeal || move == TlsMove::kSealLong) {
      static char record[tls::kLargestRecord];
      kit::SpanCursor cursor(&span, 1);
      Expect(peer.seal(type, cursor, record).has_value(), "the record is sealed");
      sockets.Write(record, tls::record_size(record));
      // Zeros at the end are padding, and the type is the byte before them.
      content += static_cast<char>(type);
      content.erase(content.find_last_not_of('\0') + 1);
      if (content.ends_with(SSL3_RT_APPLICATION_DATA)) sealed_data.append(content, 0, content.size() - 1);
    }
    const void* data = nullptr;
    int64_t size = 0;
    while ((size = session.peek(&data)) > 0) {
      const size_t part = static_cast<size_t>(size) / 2 + 1;
      received.append(static_cast<const char*>(data), part);
      session.consume(part);
    }
    Expect(sealed_data.starts_with(received), "only data that the peer sealed comes out, and in order");
    if (size < 0) return;
  }
}

std::vector<Seed> TlsSeeds() {
  const auto seal = [](uint8_t type, const Bytes& content) {
    return Seed().Put(uint8_t{1}, TlsMove::kSeal, type).Blob(content);
  };
  constexpr uint8_t kData = SSL3_RT_APPLICATION_DATA;
  constexpr uint8_t kEmpty = 0;
  return {
      seal(kData, {1, 2, 3}).Put(TlsMove::kSealLong, kData, kEmpty),
      seal(SSL3_RT_ALERT, {SSL3_AL_WARNING, SSL_AD_CLOSE_NOTIFY}),
      seal(SSL3_RT_HANDSHAKE, {SSL3_MT_NEWSESSION_TICKET, 0, 0, 2, 9})
          .Put(TlsMove::kSeal, uint8_t{SSL3_RT_HANDSHAKE})
          .Blob(Bytes{9}),
      seal(SSL3_RT_HANDSHAKE, {SSL3_MT_KEY_UPDATE, 0, 0, 1, SSL_KEY_UPDATE_REQUESTED})
          .Put(TlsMove::kChangeKey, kData, kEmpty, TlsMove::kSealLong, kData, kEmpty, TlsMove::kAnswer, kData)
          .Blob(Bytes{1}),
      Seed().Put(uint8_t{0}, TlsMove::kRaw, kData).Blob(Bytes{kData, 3, 3, 0, 1, 0}),
  };
}

}  // namespace

const Target kTlsRecords{"tls-records", RunTls, TlsSeeds};

}  // namespace allranks::fuzz

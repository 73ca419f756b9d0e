// TLS inside one socket.
#pragma once

#include "allranks/kit/socket.h"
#include "handshake.h"

namespace allranks::tls {

// What the sessions of one link share. Touched only inside the engine's calls into the link.
struct Shared {
  // Takes the options of Credentials, and `rekey_records`. Throws if they are refused.
  explicit Shared(const kit::Options& options);

  const Credentials credentials;
  // After how many records a sender changes its key.
  const uint64_t rekey_records;
  Block spare_input;
  Block spare_output;
};

// A system call moves many records. They are encrypted from the engine's memory into the output, and
// decrypted in place in the input, where the engine peeks at them once they have proved authentic.
// Touched only inside the engine's calls into the link.
class Session final : public kit::Socket {
 public:
  Session(kit::Poller& poller, Shared& shared, bool dialling);
  ~Session() override;

  int64_t send(const allranks_span* spans, size_t count);
  int64_t peek(const void** data);
  void consume(size_t size);

 private:
  bool on_event(bool writable) override;
  bool has_news() const override;

  bool usable() { return !failure() && (!handshake_ || shake_hands()); }
  bool shake_hands();
  bool opens_with_tls();

  size_t seal(uint8_t type, kit::SpanCursor& cursor);
  void seal_control(uint8_t type, std::initializer_list<uint8_t> content);
  void change_key();
  bool flush();

  bool fill();
  bool has_record() const;
  void open_record();
  void on_alert(std::span<const char> alert);
  void on_handshake_bytes(std::span<const char> bytes);
  void abort(uint8_t alert, const char* cause);

  Shared& shared_;
  ByteQueue input_;
  ByteQueue output_;
  RecordCipher opener_;
  RecordCipher sealer_;
  // Null once it is over.
  std::unique_ptr<Handshake> handshake_;
  // What is unread of the input's first record, which is dropped when this is empty.
  std::span<const char> plaintext_;
  // The start of a handshake message that came after the handshake.
  std::string message_;
  const bool dialling_;
  bool heard_ = false;
  bool key_change_asked_ = false;
};

}  // namespace allranks::tls

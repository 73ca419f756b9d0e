#include <random>
#include <thread>

#include "rig.h"

namespace rig {
namespace {

// Sends `bytes` in spans of random sizes while it reads the same from the peer in pieces of random sizes.
void Exchange(Host& host, allranks_connection* connection, const Bytes& bytes, size_t largest,
              unsigned seed) {
  std::mt19937 random(seed);
  const auto any_size = [&] { return random() % (1 + (largest >> random() % 14)); };
  for (size_t sent = 0, read = 0; sent < bytes.size() || read < bytes.size();) {
    bool stuck = true;
    if (sent < bytes.size()) {
      allranks_span spans[4];
      size_t end = sent;
      for (allranks_span& span : spans) {
        span = {const_cast<uint8_t*>(bytes.data()) + end, std::min(any_size(), bytes.size() - end)};
        end += span.size;
      }
      const int64_t taken = table.send(connection, spans, 4);
      CHECK(taken >= 0 && sent + taken <= end);
      stuck = taken == 0 && end > sent;
      sent += taken;
    }
    const void* data;
    if (const int64_t size = table.peek(connection, &data)) {
      const size_t part = std::min<size_t>(size, 1 + any_size());
      CHECK(size > 0 && read + size <= bytes.size() && std::memcmp(data, &bytes[read], part) == 0);
      table.consume(connection, part);
      read += part;
    } else if (stuck) {
      host.Wait();
    }
  }
}

const Case duplex("two threads that sleep when stuck exchange exact streams, whatever the budget", [] {
  for (const char* budget : {"0", "100000", "8388608"}) {
    for (const size_t largest : {40, 300'000}) {
      Host one(budget), other(budget);
      allranks_connection* const out = one.Connect(other.info.address);
      allranks_connection* const in = other.Accept();
      const Bytes bytes = Pattern(largest == 40 ? 1 << 19 : 8 << 20);
      const std::jthread peer([&] { Exchange(other, in, bytes, largest, 1); });
      Exchange(one, out, bytes, largest, 2);
    }
  }
});

const Case ping_pong("no wake-up is lost in a long exchange of single bytes", [] {
  Pair pair;
  const auto play = [](Host& host, allranks_connection* connection, size_t lead) {
    Bytes heard;
    for (size_t turn = 0; turn < 20'000; turn++) {
      for (Drain(connection, heard); heard.size() + lead <= turn; Drain(connection, heard)) host.Wait();
      CHECK(Send(connection, {1}) == 1);
    }
  };
  const std::jthread peer([&] { play(pair.listener, pair.in, 0); });
  play(pair.dialler, pair.out, 1);
});

const Case doorbell("the socket is rung only for an end that has armed", [] {
  Pair pair;
  Send(pair.out, {1});
  CHECK(!pair.listener.IsRung() && table.arm(pair.listener.link) == 0);
  Discard(pair.in);
  CHECK(table.arm(pair.listener.link) == -1 && !pair.listener.IsRung());
  Send(pair.out, {2});
  CHECK(pair.listener.IsRung());
  table.progress(pair.listener.link);
  Send(pair.out, {3});
  CHECK(pair.listener.ready.contains(pair.in) && !pair.listener.IsRung());
});

const Case room("a writer that armed before its send fell short is woken by room", [] {
  Pair pair;
  const Bytes bytes(4 << 20);
  CHECK(table.arm(pair.dialler.link) == -1);
  CHECK(Send(pair.out, bytes) == 2 << 20 && !pair.dialler.IsRung());
  Discard(pair.in);
  CHECK(pair.dialler.IsRung());
  table.progress(pair.dialler.link);
  CHECK(pair.dialler.ready.contains(&pair.dialler));
});

const Case last_words("what was sent before a close is read, also if the reader sends first", [] {
  Host dialler, listener;
  const Bytes bytes = Pattern(100'000);
  allranks_connection* const out = dialler.Connect(listener.info.address);
  CHECK(Send(out, bytes) == 100'000);
  table.disconnect(out);
  allranks_connection* const in = listener.Accept();
  listener.Wait();
  CHECK(Send(in, {1}) == 0);
  Bytes read;
  CHECK(Drain(in, read) == ALLRANKS_CLOSED && read == bytes && Send(in, {1}) == ALLRANKS_CLOSED);
});

const Case refused("a link that has closed refuses", [] {
  Host dialler;
  const std::string address = Host().info.address;
  CHECK(dialler.WaitForEnd(dialler.Connect(address.c_str())) == ALLRANKS_REFUSED);
});

}  // namespace
}  // namespace rig

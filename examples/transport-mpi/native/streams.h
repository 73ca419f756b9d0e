// Byte streams, as the link ABI wants them, on top of the post office's packets.
#pragma once

#include <chrono>
#include <deque>
#include <map>
#include <mutex>
#include <set>
#include <thread>
#include <utility>

#include "allranks/kit/spans.h"
#include "post_office.h"

namespace mpi_link {

using Clock = std::chrono::steady_clock;

// The most bytes that one end may have sent and the other not yet read.
inline constexpr size_t kWindow = 8 * kLargestPayload;

struct Stream {
  uint64_t id = 0;
  uint64_t link = 0;
  void* tag = nullptr;
  bool announced = false;  // whether the engine knows of it
  int peer_rank = 0;
  uint64_t peer_id = 0;  // 0 until the peer has accepted
  int failure = 0;
  size_t room = 0;
  bool starved = false;  // the last send was short
  std::deque<std::vector<char>> input;
  size_t input_offset = 0;
  size_t unreported = 0;  // bytes that were read, and that the peer may not send again yet

  bool ready() const { return !input.empty() || failure != 0 || (starved && room > 0); }
};

// The streams of all links in the process: one poll of MPI serves them all. Worker threads have engines
// of their own, so hold `mutex` to touch it.
class Streams {
 public:
  std::mutex mutex;
  PostOffice office;
  std::map<uint64_t, Stream> all;
  std::set<uint64_t> links;
  Clock::time_point last_traffic = Clock::now();

  uint64_t new_id() { return ++last_id_; }

  Stream& add(uint64_t link, int peer_rank) {
    const uint64_t id = new_id();
    return all[id] = Stream{.id = id, .link = link, .peer_rank = peer_rank};
  }

  void remove(Stream& stream) {
    hang_up(stream);
    all.erase(uint64_t{stream.id});
  }

  int64_t send(Stream& stream, const allranks_span* spans, size_t count) {
    if (stream.failure != 0) return stream.failure;
    allranks::kit::SpanCursor cursor(spans, count);
    const size_t wanted = allranks::kit::total_size(spans, count);
    const size_t taken = std::min(wanted, stream.room);
    for (size_t sent = 0; sent < taken; sent += kLargestPayload) {
      const size_t size = std::min(taken - sent, kLargestPayload);
      office.send(stream.peer_rank, {.kind = Header::kData, .to = stream.peer_id, .from = stream.id}, size,
                  [&](char* payload) { cursor.gather(payload, size); });
      last_traffic = Clock::now();
    }
    stream.room -= taken;
    stream.starved = taken < wanted;
    return static_cast<int64_t>(taken);
  }

  int64_t receive(Stream& stream, const allranks_span* spans, size_t count) {
    if (stream.input.empty()) poll();
    if (stream.input.empty()) return stream.failure;
    size_t total = 0;
    for (allranks::kit::SpanCursor cursor(spans, count); !cursor.done() && !stream.input.empty();) {
      const std::vector<char>& packet = stream.input.front();
      const size_t size = std::min(cursor.size(), packet.size() - stream.input_offset);
      std::memcpy(cursor.data(), packet.data() + stream.input_offset, size);
      cursor.advance(size);
      total += size;
      if ((stream.input_offset += size) == packet.size()) {
        stream.input.pop_front();
        stream.input_offset = 0;
      }
    }
    if ((stream.unreported += total) >= kWindow / 4 && stream.failure == 0) {
      const auto credit = static_cast<uint32_t>(std::exchange(stream.unreported, 0));
      office.send(stream.peer_rank,
                  {.kind = Header::kCredit, .credit = credit, .to = stream.peer_id, .from = stream.id});
    }
    return static_cast<int64_t>(total);
  }

  void poll() {
    office.poll([this](int rank, const Header& header, std::span<char> payload) {
      last_traffic = Clock::now();
      deliver(rank, header, payload);
    });
  }

  // Ends all streams, then MPI, which waits for the other processes.
  void stop() {
    links.clear();
    for (auto& [id, stream] : all) hang_up(stream);
    office.stop([this] {
      poll();
      std::this_thread::sleep_for(std::chrono::microseconds(500));
    });
  }

 private:
  void hang_up(Stream& stream) {
    if (stream.failure != 0) return;
    stream.failure = ALLRANKS_CLOSED;
    if (stream.peer_id == 0) return;
    office.send(stream.peer_rank, {.kind = Header::kClose, .to = stream.peer_id, .from = stream.id});
  }

  void deliver(int rank, const Header& header, std::span<char> payload) {
    const auto answer = [&](Header::Kind kind, uint64_t from) {
      office.send(rank, {.kind = kind, .to = header.from, .from = from});
    };
    if (header.kind == Header::kOpen) {
      if (!links.contains(header.to)) return answer(Header::kRefuse, 0);
      Stream& stream = add(header.to, rank);
      stream.peer_id = header.from;
      stream.room = kWindow;
      return answer(Header::kAccept, stream.id);
    }
    const auto found = all.find(header.to);
    if (found == all.end() || found->second.failure != 0) {
      if (header.kind == Header::kAccept) answer(Header::kClose, header.to);
      return;
    }
    Stream& stream = found->second;
    if (header.kind == Header::kAccept) {
      stream.peer_id = header.from;
      stream.room = kWindow;
      stream.starved = true;
    } else if (header.kind == Header::kData) {
      stream.input.emplace_back(payload.begin(), payload.end());
    } else if (header.kind == Header::kCredit) {
      stream.room += header.credit;
    } else {
      stream.failure = header.kind == Header::kRefuse ? ALLRANKS_REFUSED : ALLRANKS_CLOSED;
    }
  }

  uint64_t last_id_ = 0;
};

}  // namespace mpi_link

#include "links/loopback.h"

#include <algorithm>
#include <cstring>
#include <list>

#include "wire/bytes.h"

namespace allranks {
namespace {

constexpr size_t kCapacity = 256 << 10;

struct Loopback;

struct Loop {
  Loopback* link;
  void* tag;
  Bytes queue;
  size_t taken = 0;
};

struct Loopback {
  const allranks_host* host;
  std::list<Loop> loops;
};

Loopback& Self(allranks_link* link) { return *reinterpret_cast<Loopback*>(link); }
Loop& Self(allranks_connection* connection) { return *reinterpret_cast<Loop*>(connection); }

allranks_link* Listen(const allranks_host* host, const allranks_option*, size_t, allranks_link_info* info,
                      char*) {
  info->descriptor = -1;
  return reinterpret_cast<allranks_link*>(new Loopback{host, {}});
}

allranks_connection* Connect(allranks_link* link, const char*, void* tag) {
  return reinterpret_cast<allranks_connection*>(&Self(link).loops.emplace_back(Loop{&Self(link), tag, {}}));
}

void Disconnect(allranks_connection* connection) {
  const Loop* gone = &Self(connection);
  gone->link->loops.remove_if([gone](const Loop& loop) { return &loop == gone; });
}

int64_t Enqueue(allranks_connection* connection, const allranks_span* spans, size_t count) {
  Bytes& queue = Self(connection).queue;
  const size_t before = queue.size();
  for (const allranks_span& span : std::span(spans, count)) {
    Append(queue, {static_cast<const uint8_t*>(span.data), std::min(span.size, kCapacity - queue.size())});
  }
  return static_cast<int64_t>(queue.size() - before);
}

int64_t Dequeue(allranks_connection* connection, const allranks_span* spans, size_t count) {
  Loop& loop = Self(connection);
  if (loop.queue.empty()) return 0;
  const size_t before = loop.taken;
  for (const allranks_span& span : std::span(spans, count)) {
    const size_t size = std::min(span.size, loop.queue.size() - loop.taken);
    std::memcpy(span.data, loop.queue.data() + loop.taken, size);
    loop.taken += size;
  }
  const size_t received = loop.taken - before;
  if (loop.taken == loop.queue.size()) {
    loop.queue.clear();
    loop.taken = 0;
  }
  return static_cast<int64_t>(received);
}

void Progress(allranks_link* link) {
  const allranks_host& host = *Self(link).host;
  for (const Loop& loop : Self(link).loops) {
    if (!loop.queue.empty()) host.ready(host.engine, loop.tag);
  }
}

int64_t Arm(allranks_link* link) {
  return std::ranges::all_of(Self(link).loops, [](const Loop& loop) { return loop.queue.empty(); }) ? -1 : 0;
}

}  // namespace

const allranks_link_table kLoopbackLink = {
    .abi = ALLRANKS_LINK_ABI,
    .size = sizeof(allranks_link_table),
    .name = "self",
    .listen = Listen,
    .close = [](allranks_link* link) { delete &Self(link); },
    .connect = Connect,
    .disconnect = Disconnect,
    .error = [](allranks_connection*) { return ""; },
    .send = Enqueue,
    .receive = Dequeue,
    .progress = Progress,
    .arm = Arm,
};

}  // namespace allranks

// A stand-in for the engine, which drives the link through its table alone.
#pragma once

#include <poll.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "table.h"

#define CHECK(condition) \
  ((condition) ? void() : (std::fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), std::abort()))

namespace rig {

using Bytes = std::vector<uint8_t>;
inline const allranks_link_table& table = allranks::shm::kTable;

inline std::map<std::string, void (*)()> cases;
struct Case {
  Case(const char* name, void (*run)()) { cases[name] = run; }
};

// No stretch of it repeats at any distance that the rings use.
inline Bytes Pattern(size_t size) {
  Bytes bytes(size);
  uint8_t* const data = bytes.data();
  for (uint64_t i = 0; i < size; i++) data[i] = static_cast<uint8_t>((i * i * 0x9e3779b97f4a7c15u + i) >> 56);
  return bytes;
}

inline int64_t Send(allranks_connection* connection, const Bytes& bytes) {
  const allranks_span span{const_cast<uint8_t*>(bytes.data()), bytes.size()};
  return table.send(connection, &span, 1);
}

// Appends all that has arrived, and gives 0 or the code that ended the stream.
inline int64_t Drain(allranks_connection* connection, Bytes& bytes) {
  for (;;) {
    const void* data;
    const int64_t size = table.peek(connection, &data);
    if (size <= 0) return size;
    bytes.resize(bytes.size() + size);
    std::memcpy(bytes.data() + bytes.size() - size, data, size);
    table.consume(connection, size);
  }
}

inline int64_t Discard(allranks_connection* connection) {
  Bytes bytes;
  return Drain(connection, bytes);
}

// The number of mappings of shared memory in this process.
inline size_t Mappings() {
  FILE* const maps = std::fopen("/proc/self/maps", "r");
  size_t count = 0;
  for (char line[512]; std::fgets(line, sizeof line, maps) != nullptr;)
    count += std::strstr(line, "/memfd:") != nullptr;
  std::fclose(maps);
  return count;
}

// One link. One thread at a time.
class Host {
 public:
  explicit Host(const char* budget = "8388608") {
    const allranks_option options[] = {{"memoryBudget", budget}, {"singleCopyThreshold", "1"}};
    char error[ALLRANKS_ERROR_SIZE];
    link = table.listen(&host_, options, 2, &info, error);
    CHECK(link != nullptr);
  }
  Host(const Host&) = delete;
  ~Host() { table.close(link); }

  bool IsRung(int milliseconds = 0) const {
    pollfd watched{static_cast<int>(info.descriptor), POLLIN, 0};
    return poll(&watched, 1, milliseconds) == 1;
  }

  // Sleeps as the engine does. A lost wake-up fails here.
  void Wait() {
    const int64_t limit = table.arm(link);
    if (limit < 0) CHECK(IsRung(60'000));
    if (limit > 0) IsRung(static_cast<int>(limit / 1000));
    ready.clear();
    table.progress(link);
  }

  allranks_connection* Accept() {
    while (accepted.empty()) Wait();
    allranks_connection* const connection = accepted.back();
    accepted.pop_back();
    return connection;
  }

  allranks_connection* Connect(const char* address) { return table.connect(link, address, this); }

  int64_t WaitForEnd(allranks_connection* connection, Bytes& bytes) {
    for (;; Wait()) {
      if (const int64_t code = Drain(connection, bytes)) return code;
    }
  }

  int64_t WaitForEnd(allranks_connection* connection) {
    Bytes bytes;
    return WaitForEnd(connection, bytes);
  }

  allranks_link* link;
  allranks_link_info info{};
  std::vector<allranks_connection*> accepted;
  std::set<void*> ready;  // an accepted connection is its own tag, and a dialled one has its Host
  std::map<uint64_t, int> transferred;
  std::string exhausted;

 private:
  static Host& Of(void* engine) { return *static_cast<Host*>(engine); }

  const allranks_host host_{
      this,
      [](void* engine, allranks_connection* connection) -> void* {
        return Of(engine).accepted.emplace_back(connection);
      },
      [](void* engine, void* tag) { Of(engine).ready.insert(tag); },
      [](void* engine, uint64_t token, int status) {
        CHECK(Of(engine).transferred.emplace(token, status).second);
      },
      [](void* engine, const char* text) { Of(engine).exhausted = text; },
      [](void*) {},
  };
};

struct Pair {
  Host dialler;
  Host listener;
  allranks_connection* out = dialler.Connect(listener.info.address);
  allranks_connection* in = listener.Accept();
};

}  // namespace rig

// Two ends of the ibverbs link in one process, driven through the table as an engine drives them.
#pragma once

#include <poll.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "link.h"

#define CHECK(condition) \
  ((condition) ? void() : throw std::runtime_error("line " + std::to_string(__LINE__) + ": " #condition))

inline const allranks_link_table& table = allranks::verbs::kTable;

// Memory that the link takes for an array, with a value for each seed and index.
struct Array {
  Array(size_t size, uint32_t seed) : bytes(size) {
    for (size_t i = 0; i<size; i += size>(1 << 20) ? 509 : 1) {
      bytes[i] = static_cast<uint8_t>((i + seed) * 2654435761u >> 13);
    }
  }
  allranks_memory part(size_t offset, size_t size) {
    return {bytes.data() + offset, size, id, bytes.data(), bytes.size()};
  }
  allranks_memory all() { return part(0, bytes.size()); }

  std::vector<uint8_t> bytes;
  uint64_t id = ++last_id;
  static inline uint64_t last_id = 0;
};

struct End {
  explicit End(std::vector<allranks_option> options = {}) {
    // Without TypeScript, nothing else reads these.
    std::string device = std::getenv("ALLRANKS_IB_DEVICE") ? std::getenv("ALLRANKS_IB_DEVICE") : "";
    const size_t colon = device.find(':');
    if (colon != std::string::npos) {
      device[colon] = '\0';
      options.push_back({"device_port", device.c_str() + colon + 1});
    }
    options.push_back({"device", device.c_str()});
    if (const char* index = std::getenv("ALLRANKS_IB_GID_INDEX")) options.push_back({"gid_index", index});

    host.engine = this;
    host.accepted = [](void* end, allranks_connection* accepted) -> void* {
      return static_cast<End*>(end)->connection = accepted;
    };
    host.ready = [](void*, void*) {};
    host.transferred = [](void* end, uint64_t token, int status) {
      if (!static_cast<End*>(end)->ended.emplace(token, status).second) std::abort();
    };
    host.exhausted = [](void*, const char*) {};
    host.wake = [](void*) {};
    char error[ALLRANKS_ERROR_SIZE];
    link = table.listen(&host, options.data(), options.size(), &info, error);
    if (link == nullptr) throw std::runtime_error(error);
  }
  ~End() {
    disconnect();
    for (void* handle : handles) table.conceal(link, handle);
    table.close(link);
  }

  void disconnect() {
    if (connection != nullptr) table.disconnect(std::exchange(connection, nullptr));
  }
  allranks_key expose(const allranks_memory& memory, uint32_t access) {
    allranks_key key;
    char error[ALLRANKS_ERROR_SIZE];
    void* handle = table.expose(link, &memory, access, &key, error);
    if (handle == nullptr) throw std::runtime_error(error);
    handles.push_back(handle);
    return key;
  }
  void conceal_last() {
    table.conceal(link, handles.back());
    handles.pop_back();
  }
  uint64_t start(decltype(table.get) call, const allranks_memory& local, const allranks_key& key,
                 uint64_t offset = 0) {
    call(connection, &local, &key, offset, ++last_token);
    return last_token;
  }
  int64_t send(uint8_t* data, size_t size) {
    const allranks_span span{data, size};
    return table.send(connection, &span, 1);
  }
  // Moves what has arrived to `received`, and gives 0 or a code.
  int64_t read() {
    const void* data = nullptr;
    int64_t size = 0;
    while ((size = table.peek(connection, &data)) > 0) {
      const auto* bytes = static_cast<const uint8_t*>(data);
      size = std::min<int64_t>(size, 5000);
      received.insert(received.end(), bytes, bytes + size);
      table.consume(connection, size);
    }
    return size;
  }

  allranks_host host{};
  allranks_link_info info{};
  allranks_link* link = nullptr;
  allranks_connection* connection = nullptr;
  std::vector<void*> handles;
  std::map<uint64_t, int> ended;
  std::vector<uint8_t> received;
  uint64_t last_token = 0;
};

// Sleeps on the descriptors whenever `arm` allows it, so a lost wake-up fails the test.
template <class Done>
void run_until(End& a, End& b, Done done) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(60);
  while (!done()) {
    CHECK(std::chrono::steady_clock::now() < deadline);
    pollfd descriptors[] = {{static_cast<int>(a.info.descriptor), POLLIN, 0},
                            {static_cast<int>(b.info.descriptor), POLLIN, 0}};
    if (table.arm(a.link) < 0 && table.arm(b.link) < 0) CHECK(poll(descriptors, 2, 30'000) > 0);
    table.progress(a.link);
    table.progress(b.link);
  }
}

// `a` has dialled `b`, and a byte has gone each way.
struct Pair {
  explicit Pair(const std::vector<allranks_option>& options = {}) : a(options), b(options) {
    a.connection = table.connect(a.link, b.info.address, &a);
    until([&] { return b.connection != nullptr; });
    check_usable();
  }

  template <class Done>
  void until(Done done) {
    run_until(a, b, done);
  }
  int await(End& end, uint64_t token) {
    until([&] { return end.ended.contains(token); });
    return end.ended[token];
  }
  int get(const allranks_memory& local, const allranks_key& key, uint64_t offset = 0) {
    return await(a, a.start(table.get, local, key, offset));
  }
  int put(const allranks_memory& local, const allranks_key& key, uint64_t offset = 0) {
    return await(a, a.start(table.put, local, key, offset));
  }
  void check_usable() {
    for (End* from : {&a, &b}) {
      End* to = from == &a ? &b : &a;
      uint8_t byte = 42;
      until([&] { return from->send(&byte, 1) != 0; });
      until([&] { return to->read() != 0 || !to->received.empty(); });
      CHECK(std::exchange(to->received, {}) == std::vector<uint8_t>{42});
    }
  }

  End a;
  End b;
};

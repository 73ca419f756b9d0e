#include "memory_link.h"

#include <algorithm>
#include <cstring>
#include <list>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "allranks/kit/table.h"
#include "random.h"

namespace allranks::test {
namespace {

constexpr size_t kPipeCapacity = 192 << 10;
// A listener's greeting and verdict, for which any new connection has room.
constexpr size_t kUncutOpening = 80;

class MemoryLink;

struct Exposed {
  allranks_memory memory;
  uint32_t access;
};

// One mutex guards this and every link and connection, so any thread may touch them.
struct Network {
  std::mutex mutex;
  std::map<std::string, MemoryLink*> links;
  std::map<uint64_t, Exposed> exposed;
  std::map<const char*, size_t, std::greater<>> allocated;
  std::map<uint64_t, std::span<const char>> lent;
  uint64_t last_name = 0;
} network;

using Lock = std::lock_guard<std::mutex>;

struct Transfer {
  allranks_memory local;
  uint32_t access;
  uint64_t key, offset, token;
  size_t done = 0;
};

class End {
 public:
  explicit End(MemoryLink& owner);
  ~End();

  int64_t send(const allranks_span* spans, size_t count);
  int64_t receive(const allranks_span* spans, size_t count);
  int64_t Peek(const void** data);
  void Consume(size_t size);
  const char* error() const { return failure == ALLRANKS_REFUSED ? "nobody listens" : "the peer hung up"; }

  bool IsReady() const { return unread() > 0 || failure != 0 || (wants_room_ && room() > 0); }

  MemoryLink& link;
  End* peer = nullptr;
  void* tag = nullptr;
  int failure = 0;
  size_t uncut = 0;
  std::list<Transfer> transfers;
  std::vector<char> borrowed;

 private:
  size_t unread() const { return input_.size() - read_; }
  size_t room() const { return peer != nullptr ? kPipeCapacity - peer->unread() : 0; }
  void Discard(size_t size);

  std::string input_;
  size_t read_ = 0;
  std::vector<char> peeked_;
  bool wants_room_ = false;
};

class MemoryLink {
 public:
  MemoryLink(const allranks_host& host, const kit::Options& options)
      : host_(host),
        seed_(std::stoull(options.get("seed", "0"))),
        direct_(std::stoull(options.get("direct", "0"))),
        random_(seed_) {
    const Lock lock(network.mutex);
    address_ = std::to_string(++network.last_name);
    network.links[address_] = this;
  }

  ~MemoryLink() {
    {
      const Lock lock(network.mutex);
      network.links.erase(address_);
    }
    for (const End* end : backlog_) delete end;
  }

  void describe(allranks_link_info& info) const {
    info = {address_.c_str(), "memory", -1, direct_, direct_ != 0 ? ALLRANKS_ONE_SIDED : 0};
  }

  End* connect(const char* address, void* tag) {
    const Lock lock(network.mutex);
    auto* end = new End(*this);
    end->tag = tag;
    const auto listener = network.links.find(address);
    if (listener == network.links.end()) {
      end->failure = ALLRANKS_REFUSED;
      Wake();
      return end;
    }
    end->peer = listener->second->backlog_.emplace_back(new End(*listener->second));
    end->peer->peer = end;
    end->peer->uncut = kUncutOpening;
    listener->second->Wake();
    return end;
  }

  void progress() {
    const Lock lock(network.mutex);
    armed_ = false;
    for (End* end : std::exchange(backlog_, {})) {
      end->tag = host_.accepted(host_.engine, reinterpret_cast<allranks_connection*>(end));
    }
    for (End* end : ends) {
      if (!end->transfers.empty() && Advance(end->transfers.front())) end->transfers.pop_front();
      if (end->IsReady()) host_.ready(host_.engine, end->tag);
    }
  }

  int64_t arm() {
    const Lock lock(network.mutex);
    armed_ = true;
    const auto busy = [](const End* end) { return end->IsReady() || !end->transfers.empty(); };
    return !backlog_.empty() || std::ranges::any_of(ends, busy) ? 0 : -1;
  }

  void Wake() {
    if (std::exchange(armed_, false)) host_.wake(host_.engine);
  }
  size_t Cut(size_t size) { return seed_ == 0 ? size : std::min<size_t>(size, random_.Scale(19)); }
  bool SpoilsLoan() { return seed_ != 0 && random_.OneIn(8); }

  std::list<End*> ends;

 private:
  // Moves a piece, and says whether the transfer is over.
  bool Advance(Transfer& transfer) {
    const auto found = network.exposed.find(transfer.key);
    const bool allowed = found != network.exposed.end() && (found->second.access & transfer.access) != 0 &&
                         transfer.offset <= found->second.memory.size &&
                         transfer.local.size <= found->second.memory.size - transfer.offset;
    if (allowed) {
      char* local = static_cast<char*>(transfer.local.data) + transfer.done;
      char* remote = static_cast<char*>(found->second.memory.data) + transfer.offset + transfer.done;
      const size_t size = Cut(transfer.local.size - transfer.done);
      transfer.access == ALLRANKS_READ ? std::memmove(local, remote, size)
                                       : std::memmove(remote, local, size);
      transfer.done += size;
      if (transfer.done < transfer.local.size) return false;
    }
    host_.transferred(host_.engine, transfer.token, allowed ? 0 : ALLRANKS_DENIED);
    return true;
  }

  const allranks_host& host_;
  const uint64_t seed_;
  const uint64_t direct_;
  Random random_;
  std::string address_;
  std::vector<End*> backlog_;
  bool armed_ = false;
};

End::End(MemoryLink& owner) : link(owner) { link.ends.push_back(this); }

End::~End() {
  const Lock lock(network.mutex);
  link.ends.remove(this);
  if (peer == nullptr) return;
  peer->peer = nullptr;
  peer->failure = ALLRANKS_CLOSED;
  peer->link.Wake();
}

int64_t End::send(const allranks_span* spans, size_t count) {
  const Lock lock(network.mutex);
  if (failure != 0) return failure;
  const size_t allowed = std::max(link.Cut(room()), uncut);
  size_t sent = 0;
  wants_room_ = false;
  for (const allranks_span& span : std::span(spans, count)) {
    const size_t size = std::min(span.size, allowed - sent);
    peer->input_.append(static_cast<const char*>(span.data), size);
    sent += size;
    wants_room_ = wants_room_ || size < span.size;
  }
  uncut -= std::min(uncut, sent);
  peer->link.Wake();
  if (wants_room_) link.Wake();
  return static_cast<int64_t>(sent);
}

int64_t End::receive(const allranks_span* spans, size_t count) {
  const Lock lock(network.mutex);
  if (unread() == 0) return failure;
  const size_t allowed = link.Cut(unread());
  size_t received = 0;
  for (const allranks_span& span : std::span(spans, count)) {
    const size_t size = std::min(span.size, allowed - received);
    std::memcpy(span.data, &input_[read_ + received], size);
    received += size;
  }
  Discard(received);
  return static_cast<int64_t>(received);
}

int64_t End::Peek(const void** data) {
  const Lock lock(network.mutex);
  if (unread() == 0) return failure;
  if (peeked_.empty()) peeked_.assign(&input_[read_], &input_[read_] + link.Cut(unread()));
  *data = peeked_.data();
  return static_cast<int64_t>(peeked_.size());
}

void End::Consume(size_t size) {
  const Lock lock(network.mutex);
  peeked_ = std::vector<char>();
  Discard(size);
}

void End::Discard(size_t size) {
  read_ += size;
  if (read_ * 2 >= input_.size()) input_.erase(0, std::exchange(read_, 0));
  if (peer != nullptr && peer->wants_room_) peer->link.Wake();
}

End& EndOf(allranks_connection* connection) { return *reinterpret_cast<End*>(connection); }

void* Expose(allranks_link*, const allranks_memory* memory, uint32_t access, allranks_key* key, char*) {
  const Lock lock(network.mutex);
  auto* name = new uint64_t(++network.last_name);
  network.exposed[*name] = {*memory, access};
  std::memcpy(key->bytes, name, sizeof *name);
  return name;
}

void Conceal(allranks_link*, void* handle) {
  const Lock lock(network.mutex);
  network.exposed.erase(*static_cast<uint64_t*>(handle));
  delete static_cast<uint64_t*>(handle);
}

template <uint32_t kAccess>
void StartTransfer(allranks_connection* connection, const allranks_memory* local, const allranks_key* key,
                   uint64_t offset, uint64_t token) {
  const Lock lock(network.mutex);
  uint64_t name = 0;
  std::memcpy(&name, key->bytes, sizeof name);
  EndOf(connection).transfers.push_back({*local, kAccess, name, offset, token});
  EndOf(connection).link.Wake();
}

void* Allocate(allranks_link*, size_t size, void** handle) {
  const Lock lock(network.mutex);
  char* const data = new char[size]();
  network.allocated[data] = size;
  return *handle = data;
}

void Deallocate(void* handle) {
  const Lock lock(network.mutex);
  network.allocated.erase(static_cast<char*>(handle));
  delete[] static_cast<char*>(handle);
}

void* Lend(allranks_connection* connection, const void* data, size_t size, allranks_key* key) {
  const Lock lock(network.mutex);
  const std::span range(static_cast<const char*>(data), size);
  const auto found = network.allocated.lower_bound(range.data());
  if (found == network.allocated.end() || range.data() + size > found->first + found->second) return nullptr;
  auto* name = new uint64_t(++network.last_name);
  if (!EndOf(connection).link.SpoilsLoan()) network.lent[*name] = range;
  std::memcpy(key->bytes, name, sizeof *name);
  return name;
}

void Recall(allranks_link*, void* loan) {
  const Lock lock(network.mutex);
  network.lent.erase(*static_cast<uint64_t*>(loan));
  delete static_cast<uint64_t*>(loan);
}

const void* Borrow(allranks_connection* connection, const allranks_key* key, size_t size) {
  const Lock lock(network.mutex);
  uint64_t name = 0;
  std::memcpy(&name, key->bytes, sizeof name);
  const auto found = network.lent.find(name);
  if (found == network.lent.end() || found->second.size() != size) return nullptr;
  return (EndOf(connection).borrowed = std::vector(found->second.begin(), found->second.end())).data();
}

constexpr allranks_link_table MakeTable(bool peeks) {
  allranks_link_table table = kit::link_table<MemoryLink, End>("memory");
  table.expose = Expose;
  table.conceal = Conceal;
  table.get = StartTransfer<ALLRANKS_READ>;
  table.put = StartTransfer<ALLRANKS_WRITE>;
  table.allocate = Allocate;
  table.deallocate = Deallocate;
  table.lend = Lend;
  table.recall = Recall;
  table.borrow = Borrow;
  if (!peeks) return table;
  table.receive = nullptr;
  table.peek = [](allranks_connection* connection, const void** data) {
    return EndOf(connection).Peek(data);
  };
  table.consume = [](allranks_connection* connection, size_t size) { EndOf(connection).Consume(size); };
  return table;
}

}  // namespace

constinit const allranks_link_table kMemoryLink = MakeTable(false);
constinit const allranks_link_table kPeekingMemoryLink = MakeTable(true);

}  // namespace allranks::test

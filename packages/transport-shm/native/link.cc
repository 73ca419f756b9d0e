#include "link.h"

#include <sys/epoll.h>
#include <sys/socket.h>

#include <algorithm>

#include "socket.h"

namespace allranks::shm {
namespace {

// How long an engine that never sleeps may take to notice a new peer or a dead one.
constexpr std::chrono::microseconds kPollInterval{250};
// A listener that cannot accept stays readable, so it is left alone for this long.
constexpr std::chrono::microseconds kAcceptPause{50'000};
// Bounds the work of one call. What is left stays readable.
constexpr int kBatch = 64;

}  // namespace

Link::Link(const allranks_host& host, size_t budget)
    : host_(host),
      domain_(Domain()),
      address_(RandomAddress()),
      listener_(Listen(address_)),
      epoll_(epoll_create1(EPOLL_CLOEXEC)),
      budget_{.total = budget / kBlockSize} {
  epoll_event event{EPOLLIN, {.ptr = nullptr}};
  if (!epoll_ || epoll_ctl(epoll_.get(), EPOLL_CTL_ADD, listener_.get(), &event) != 0) {
    throw SystemFailure("watch the listener");
  }
}

Connection* Link::AddConnection() {
  return connections_.emplace_back(std::make_unique<Connection>(*this, epoll_, budget_)).get();
}

Connection* Link::Connect(const char* address, void* tag) {
  Connection* const connection = AddConnection();
  connection->tag = tag;
  connection->Dial(address);
  if (connection->IsReady()) host_.wake(host_.engine);
  return connection;
}

void Link::Disconnect(Connection* connection) {
  std::erase_if(fetches_, [&](const PendingFetch& pending) { return pending.connection == connection; });
  std::erase_if(connections_, [&](const auto& owned) { return owned.get() == connection; });
}

void Link::Get(Connection* connection, const Fetch& fetch) {
  fetches_.push_back({connection, fetch});
  if (armed_) host_.wake(host_.engine);
}

Arena::Allocation* Link::Allocate(size_t size) {
  if (!arena_) arena_ = std::make_shared<Arena>();
  return new Arena::Allocation(arena_, size);
}

void Link::Progress() {
  const Clock::time_point now = Clock::now();
  if (armed_ || now >= next_poll_) PollSockets(now);
  if (!fetches_.empty()) AdvanceFetch();
  for (const auto& connection : connections_) {
    if (connection->TakeReady()) host_.ready(host_.engine, connection->tag);
  }
}

int64_t Link::Arm() {
  armed_ = true;
  for (const auto& connection : connections_) connection->Arm();
  std::atomic_thread_fence(std::memory_order_seq_cst);
  if (!fetches_.empty() || std::ranges::any_of(connections_, &Connection::IsReady)) return 0;
  return accept_again_ ? kAcceptPause.count() : -1;
}

void Link::PollSockets(Clock::time_point now) {
  next_poll_ = now + kPollInterval;
  if (std::exchange(armed_, false)) {
    for (const auto& connection : connections_) connection->Disarm();
  }
  if (accept_again_ && now >= *accept_again_) {
    accept_again_.reset();
    WatchListener(EPOLLIN);
  }
  epoll_event events[kBatch];
  const int count = epoll_wait(epoll_.get(), events, kBatch, 0);
  for (int i = 0; i < count; i++) {
    if (auto* const connection = static_cast<Connection*>(events[i].data.ptr)) {
      connection->ReadSocket();
    } else {
      Accept(now);
    }
  }
  if (budget_.uneven) Rebalance();
}

void Link::Accept(Clock::time_point now) {
  for (int i = 0; i < kBatch; i++) {
    Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!socket) {
      if (errno == EAGAIN) return;
      const Failure failure = SystemFailure("accept a peer");
      if (failure.code == ALLRANKS_EXHAUSTED) host_.exhausted(host_.engine, failure.text.c_str());
      accept_again_ = now + kAcceptPause;
      WatchListener(0);
      return;
    }
    const std::optional<pid_t> peer = PeerOfSameUser(socket);
    if (!peer) continue;
    Connection* const connection = AddConnection();
    connection->Adopt(std::move(socket), *peer);
    connection->tag = host_.accepted(host_.engine, reinterpret_cast<allranks_connection*>(connection));
  }
}

void Link::WatchListener(uint32_t events) {
  epoll_event event{events, {.ptr = nullptr}};
  epoll_ctl(epoll_.get(), EPOLL_CTL_MOD, listener_.get(), &event);
}

void Link::Rebalance() {
  budget_.uneven = false;
  for (const auto& connection : connections_) {
    if (!connection->Trim()) budget_.uneven = true;
  }
}

void Link::AdvanceFetch() {
  Fetch& fetch = fetches_.front().fetch;
  const Fetch::State state = fetch.Advance();
  if (state == Fetch::State::kRunning) return;
  if (state == Fetch::State::kForbidden) single_copy_forbidden_ = true;
  host_.transferred(host_.engine, fetch.token(), state == Fetch::State::kDone ? 0 : ALLRANKS_DENIED);
  fetches_.pop_front();
}

}  // namespace allranks::shm

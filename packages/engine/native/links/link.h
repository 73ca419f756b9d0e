// The link ABI as C++ objects. Only under the engine's lock.
#pragma once

#include <array>
#include <atomic>
#include <exception>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "allranks/link.h"
#include "platform.h"
#include "wire/bytes.h"

namespace allranks {

class Link;

// A link has said that it cannot go on.
struct LinkFault final : std::exception {
  const char* what() const noexcept override { return cause; }
  char cause[ALLRANKS_ERROR_SIZE + 1] = {};
};

// Something of a link's that the engine must give back. The link lists them all, so that it can be closed
// without a look at their owners.
class Loan {
 public:
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;

  Link& link() const { return link_; }

 protected:
  explicit Loan(Link& link);
  ~Loan();

  Link& link_;

 private:
  friend class Link;
  // Does nothing the second time.
  virtual void GiveBack() noexcept = 0;

  Loan* next_;
  Loan** pointer_to_this_;
};

class Connection final : public Loan {
 public:
  class Handler {
   public:
    // There is input, a failure, or room to send. The handler may destroy the connection.
    virtual void OnReady() = 0;

   protected:
    ~Handler() = default;
  };
  // Gets 0 or a code. If the connection is closed first, it gets ALLRANKS_CLOSED then.
  using Completion = std::function<void(int status)>;

  Connection(Link& link, allranks_connection* accepted);
  Connection(Link& link, const std::string& address, Handler& handler);
  ~Connection();

  // Disconnects, and then ends the puts and gets that were under way. Only the destructor may follow.
  void Close();

  allranks_connection* raw() const { return raw_; }
  void set_handler(Handler& handler) { handler_ = &handler; }
  std::string Error() const;

  int64_t Send(std::span<const allranks_span> spans);
  bool can_peek() const { return table_.peek != nullptr; }
  int64_t Peek(const void** data);
  void Consume(size_t size);
  int64_t Receive(std::span<const allranks_span> spans);
  // Copies up to `size` bytes, on either kind of link.
  int64_t Read(void* data, size_t size);

  // What the peer has lent, or null.
  const uint8_t* Borrow(const allranks_key& key, size_t size);
  void Get(const allranks_memory& local, const allranks_key& key, uint64_t offset, Completion completion);
  void Put(const allranks_memory& local, const allranks_key& key, uint64_t offset, Completion completion);

 private:
  friend class Link;
  void GiveBack() noexcept override;
  uint64_t Remember(Completion completion);

  const allranks_link_table& table_;
  allranks_connection* raw_;
  Handler* handler_ = nullptr;
  bool queued_ = false;
};

// Access that peers have to a range of memory, for as long as this lives.
class Exposure final : public Loan {
 public:
  // Gives null if the link cannot expose the range.
  static std::unique_ptr<Exposure> Make(Link& link, const allranks_memory& memory, uint32_t access,
                                        std::string* error = nullptr);
  // Gives null unless the range is in memory that the connection's link has allocated.
  static std::unique_ptr<Exposure> Lend(Connection& connection, const allranks_memory& memory);
  ~Exposure() { GiveBack(); }

  const allranks_key& key() const { return key_; }

 private:
  using End = void (*)(allranks_link*, void*);

  Exposure(Link& link, End end) : Loan(link), end_(end) {}
  void GiveBack() noexcept override;

  const End end_;
  void* handle_ = nullptr;
  allranks_key key_{};
};

class Link {
 public:
  class Acceptor {
   public:
    virtual void OnAccepted(std::unique_ptr<Connection> connection) = 0;
    virtual void OnExhausted(const std::string& text) = 0;

   protected:
    ~Acceptor() = default;
  };

  // Throws std::runtime_error if the table is not for this engine or the link cannot listen.
  Link(const allranks_link_table* table, std::span<const allranks_option> options, Sleeper& sleeper);
  ~Link();
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;

  const char* name() const { return table_.name; }
  const std::string& address() const { return address_; }
  const std::string& domain() const { return domain_; }
  int64_t descriptor() const { return descriptor_; }
  bool ShouldFetch(uint64_t size) const { return direct_threshold_ != 0 && size >= direct_threshold_; }
  bool can_fetch() const { return table_.get != nullptr; }
  bool lends() const { return lends_; }
  bool has_allocated() const { return has_allocated_.load(std::memory_order_relaxed); }
  bool one_sided() const { return one_sided_; }
  bool tracks_arrays() const { return table_.forget != nullptr; }
  void set_acceptor(Acceptor& acceptor) { acceptor_ = &acceptor; }

  // Lets the link work, then hands on what it reported. Says whether a put or get ended.
  bool Progress();
  // The longest that the engine may sleep.
  Time Arm();
  void Forget(uint64_t array);
  // Memory that it can lend, or null. It outlives the link, and may be dropped on any thread.
  std::shared_ptr<void> Allocate(size_t size);
  void Enrol(const allranks_memory& memory);
  // Ends all connections and exposures, and closes the link. It tells nobody and needs no memory. Only
  // destructors may follow.
  void Close() noexcept;

 private:
  friend class Connection;
  friend class Exposure;
  friend class Loan;
  struct Direct {
    Connection* connection;
    Connection::Completion completion;
  };

  void AdoptTable(const allranks_link_table* table);
  void OfferHost();
  void Complete(uint64_t token, int status);
  // One of these follows every call into the link. A fault that is only noted is thrown by the next check.
  void NoteFault() noexcept;
  void CheckFault();
  void TakeFault() noexcept;
  // For what the link calls, which no exception may leave.
  template <typename Action>
  void Contain(Action action) noexcept;

  allranks_link_table table_{};
  allranks_host host_{};
  allranks_link* raw_ = nullptr;
  Sleeper& sleeper_;
  Acceptor* acceptor_ = nullptr;
  std::string address_;
  std::string domain_;
  int64_t descriptor_ = -1;
  uint64_t direct_threshold_ = 0;
  bool one_sided_ = false;
  bool lends_ = false;
  std::atomic<bool> has_allocated_ = false;  // Allocate runs outside the lock

  Loan* loans_ = nullptr;
  bool faulty_ = false;
  LinkFault fault_;
  // Accepted with no memory for a Connection. A link with more than fit here is never closed.
  std::array<allranks_connection*, 256> strays_{};
  size_t stray_count_ = 0;

  std::unordered_map<uint64_t, Direct> directs_;
  uint64_t last_token_ = 0;

  // What the link reported during `progress`, kept until it has returned.
  std::vector<std::unique_ptr<Connection>> accepted_;
  std::vector<Connection*> ready_;
  std::vector<std::pair<uint64_t, int>> transferred_;
  std::string exhausted_;
};

inline void Link::NoteFault() noexcept {
  const auto* waiting = static_cast<const std::atomic<int>*>(table_.faulty);
  if (waiting != nullptr && waiting->load(std::memory_order_relaxed) != 0) [[unlikely]]
    TakeFault();
}

inline void Link::CheckFault() {
  NoteFault();
  if (faulty_) [[unlikely]]
    throw fault_;
}

}  // namespace allranks

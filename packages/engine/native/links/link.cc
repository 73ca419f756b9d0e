#include "links/link.h"

#include <algorithm>
#include <cstddef>
#include <cstdio>
#include <cstring>
#include <stdexcept>
#include <utility>

#include "allranks/kit/guard.h"

namespace allranks {

Loan::Loan(Link& link)
    : link_(link), next_(std::exchange(link.loans_, this)), pointer_to_this_(&link.loans_) {
  if (next_ != nullptr) next_->pointer_to_this_ = &next_;
}

Loan::~Loan() {
  *pointer_to_this_ = next_;
  if (next_ != nullptr) next_->pointer_to_this_ = pointer_to_this_;
}

Connection::Connection(Link& link, allranks_connection* accepted)
    : Loan(link), table_(link.table_), raw_(accepted) {}

Connection::Connection(Link& link, const std::string& address, Handler& handler)
    : Loan(link),
      table_(link.table_),
      raw_(table_.connect(link.raw_, address.c_str(), this)),
      handler_(&handler) {
  link_.NoteFault();
  if (!link_.faulty_) return;
  GiveBack();
  throw link_.fault_;
}

Connection::~Connection() {
  GiveBack();
  if (queued_)
    std::replace(link_.ready_.begin(), link_.ready_.end(), this, static_cast<Connection*>(nullptr));
  std::erase_if(link_.directs_, [this](const auto& entry) { return entry.second.connection == this; });
}

void Connection::GiveBack() noexcept {
  if (raw_ == nullptr) return;
  table_.disconnect(std::exchange(raw_, nullptr));
  link_.NoteFault();
}

void Connection::Close() {
  GiveBack();
  std::vector<uint64_t> unfinished;
  for (const auto& [token, direct] : link_.directs_) {
    if (direct.connection == this) unfinished.push_back(token);
  }
  for (const uint64_t token : unfinished) link_.Complete(token, ALLRANKS_CLOSED);
}

std::string Connection::Error() const {
  const char* text = table_.error(raw_);
  link_.CheckFault();
  return text != nullptr && *text != '\0' ? text : "the connection ended";
}

int64_t Connection::Send(std::span<const allranks_span> spans) {
  const int64_t sent = table_.send(raw_, spans.data(), spans.size());
  link_.CheckFault();
  return sent;
}

int64_t Connection::Peek(const void** data) {
  const int64_t available = table_.peek(raw_, data);
  link_.CheckFault();
  return available;
}

void Connection::Consume(size_t size) {
  table_.consume(raw_, size);
  link_.CheckFault();
}

int64_t Connection::Receive(std::span<const allranks_span> spans) {
  const int64_t received = table_.receive(raw_, spans.data(), spans.size());
  link_.CheckFault();
  return received;
}

int64_t Connection::Read(void* data, size_t size) {
  if (!can_peek()) {
    const allranks_span span{data, size};
    return Receive({&span, 1});
  }
  const void* input = nullptr;
  const int64_t available = Peek(&input);
  if (available <= 0) return available;
  size = std::min(size, static_cast<size_t>(available));
  std::memcpy(data, input, size);
  Consume(size);
  return static_cast<int64_t>(size);
}

const uint8_t* Connection::Borrow(const allranks_key& key, size_t size) {
  const void* lent = link_.lends_ ? table_.borrow(raw_, &key, size) : nullptr;
  link_.CheckFault();
  return static_cast<const uint8_t*>(lent);
}

uint64_t Connection::Remember(Completion completion) {
  link_.directs_.emplace(++link_.last_token_, Link::Direct{this, std::move(completion)});
  return link_.last_token_;
}

void Connection::Get(const allranks_memory& local, const allranks_key& key, uint64_t offset,
                     Completion completion) {
  table_.get(raw_, &local, &key, offset, Remember(std::move(completion)));
  link_.CheckFault();
}

void Connection::Put(const allranks_memory& local, const allranks_key& key, uint64_t offset,
                     Completion completion) {
  table_.put(raw_, &local, &key, offset, Remember(std::move(completion)));
  link_.CheckFault();
}

std::unique_ptr<Exposure> Exposure::Make(Link& link, const allranks_memory& memory, uint32_t access,
                                         std::string* error) {
  std::unique_ptr<Exposure> exposure(new Exposure(link, link.table_.conceal));
  char text[ALLRANKS_ERROR_SIZE + 1] = {};
  exposure->handle_ = link.table_.expose(link.raw_, &memory, access, &exposure->key_, text);
  link.CheckFault();
  if (exposure->handle_ != nullptr) return exposure;
  if (error != nullptr) *error = text;
  return nullptr;
}

std::unique_ptr<Exposure> Exposure::Lend(Connection& connection, const allranks_memory& memory) {
  Link& link = connection.link();
  if (!link.lends_) return nullptr;
  std::unique_ptr<Exposure> exposure(new Exposure(link, link.table_.recall));
  exposure->handle_ = link.table_.lend(connection.raw(), memory.data, memory.size, &exposure->key_);
  link.CheckFault();
  return exposure->handle_ != nullptr ? std::move(exposure) : nullptr;
}

void Exposure::GiveBack() noexcept {
  if (handle_ == nullptr) return;
  end_(link_.raw_, std::exchange(handle_, nullptr));
  link_.NoteFault();
}

Link::Link(const allranks_link_table* table, std::span<const allranks_option> options, Sleeper& sleeper)
    : sleeper_(sleeper) {
  AdoptTable(table);
  OfferHost();
  allranks_link_info info{};
  char error[ALLRANKS_ERROR_SIZE + 1] = {};
  raw_ = table_.listen(&host_, options.data(), options.size(), &info, error);
  if (raw_ == nullptr) throw std::runtime_error(error);
  address_ = info.address != nullptr ? info.address : "";
  domain_ = info.domain != nullptr ? info.domain : "";
  descriptor_ = info.descriptor;
  const bool direct = table_.expose != nullptr && table_.conceal != nullptr && table_.get != nullptr;
  direct_threshold_ = direct ? info.direct_threshold : 0;
  one_sided_ = direct && table_.put != nullptr && (info.flags & ALLRANKS_ONE_SIDED) != 0;
  lends_ = table_.allocate != nullptr && table_.deallocate != nullptr && table_.lend != nullptr &&
           table_.recall != nullptr && table_.borrow != nullptr;
}

Link::~Link() { Close(); }

void Link::Close() noexcept {
  if (raw_ == nullptr) return;
  for (Loan* loan = loans_; loan != nullptr; loan = loan->next_) loan->GiveBack();
  for (size_t i = 0; i < std::min(stray_count_, strays_.size()); i++) table_.disconnect(strays_[i]);
  if (stray_count_ <= strays_.size()) table_.close(raw_);
  raw_ = nullptr;
  NoteFault();
}

void Link::TakeFault() noexcept {
  char later[ALLRANKS_ERROR_SIZE];
  if (table_.fault != nullptr && table_.fault(faulty_ ? later : fault_.cause) != 0) faulty_ = true;
}

template <typename Action>
void Link::Contain(Action action) noexcept {
  try {
    action();
  } catch (...) {
    if (!std::exchange(faulty_, true))
      std::snprintf(fault_.cause, sizeof fault_.cause, "%s", kit::current_cause());
  }
}

void Link::AdoptTable(const allranks_link_table* table) {
  if (table->abi != ALLRANKS_LINK_ABI) {
    throw std::runtime_error("the transport was built for link ABI " + std::to_string(table->abi) +
                             ", but this engine has link ABI " + std::to_string(ALLRANKS_LINK_ABI) +
                             ". Install versions of the transport and of @allranks/engine that agree");
  }
  std::memcpy(&table_, table, std::min<size_t>(table->size, sizeof table_));
  const bool reads = table_.peek != nullptr ? table_.consume != nullptr : table_.receive != nullptr;
  if (!reads || table_.name == nullptr || table_.listen == nullptr || table_.close == nullptr ||
      table_.connect == nullptr || table_.disconnect == nullptr || table_.error == nullptr ||
      table_.send == nullptr || table_.progress == nullptr) {
    throw std::runtime_error("the transport's link table lacks a member that is not optional");
  }
}

void Link::OfferHost() {
  host_.engine = this;
  host_.accepted = [](void* self, allranks_connection* raw) -> void* {
    Link& link = *static_cast<Link*>(self);
    Connection* connection = nullptr;
    link.Contain([&] {
      std::unique_ptr<Connection>& place = link.accepted_.emplace_back();
      place = std::make_unique<Connection>(link, raw);
      connection = place.get();
    });
    if (connection == nullptr && link.stray_count_++ < link.strays_.size())
      link.strays_[link.stray_count_ - 1] = raw;
    return connection;
  };
  host_.ready = [](void* self, void* tag) {
    Link& link = *static_cast<Link*>(self);
    auto* connection = static_cast<Connection*>(tag);
    if (link.faulty_ || std::exchange(connection->queued_, true)) return;
    link.Contain([&] { link.ready_.push_back(connection); });
  };
  host_.transferred = [](void* self, uint64_t token, int status) {
    Link& link = *static_cast<Link*>(self);
    link.Contain([&] { link.transferred_.emplace_back(token, status); });
  };
  host_.exhausted = [](void* self, const char* text) {
    Link& link = *static_cast<Link*>(self);
    link.Contain([&] { link.exhausted_ = text; });
  };
  host_.wake = [](void* self) { static_cast<Link*>(self)->sleeper_.Wake(); };
}

bool Link::Progress() {
  table_.progress(raw_);
  CheckFault();
  const bool transferred = !transferred_.empty();
  for (const auto& [token, status] : transferred_) Complete(token, status);
  transferred_.clear();
  for (auto& connection : accepted_) acceptor_->OnAccepted(std::move(connection));
  accepted_.clear();
  // A handler may destroy other connections, which blanks their entries.
  for (Connection* const& entry : ready_) {
    if (Connection* connection = entry) {
      connection->queued_ = false;
      connection->handler_->OnReady();
    }
  }
  ready_.clear();
  if (!exhausted_.empty()) acceptor_->OnExhausted(std::exchange(exhausted_, {}));
  return transferred;
}

void Link::Complete(uint64_t token, int status) {
  const auto node = directs_.extract(token);
  if (!node.empty()) node.mapped().completion(status);
}

Time Link::Arm() {
  const int64_t microseconds = table_.arm != nullptr ? table_.arm(raw_) : -1;
  CheckFault();
  return microseconds < 0 ? kNever : std::min(microseconds, kNever / kMicrosecond) * kMicrosecond;
}

std::shared_ptr<void> Link::Allocate(size_t size) {
  void* handle = nullptr;
  void* const data = lends_ ? table_.allocate(raw_, size, &handle) : nullptr;
  CheckFault();
  if (data == nullptr) return nullptr;
  has_allocated_.store(true, std::memory_order_relaxed);
  return {data, [handle, deallocate = table_.deallocate](void*) { deallocate(handle); }};
}

void Link::Enrol(const allranks_memory& memory) {
  if (table_.enrol != nullptr && memory.array != 0) table_.enrol(raw_, &memory);
  CheckFault();
}

void Link::Forget(uint64_t array) {
  if (tracks_arrays()) table_.forget(raw_, array);
  CheckFault();
}

}  // namespace allranks

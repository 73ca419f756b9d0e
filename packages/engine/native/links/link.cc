#include "links/link.h"

#include <algorithm>
#include <cstddef>
#include <cstring>
#include <stdexcept>
#include <utility>

namespace allranks {

Connection::Connection(Link& link, allranks_connection* accepted)
    : link_(link), table_(link.table_), raw_(accepted) {}

Connection::Connection(Link& link, const std::string& address, Handler& handler)
    : link_(link),
      table_(link.table_),
      raw_(table_.connect(link.raw_, address.c_str(), this)),
      handler_(&handler) {}

Connection::~Connection() {
  table_.disconnect(raw_);
  if (queued_)
    std::replace(link_.ready_.begin(), link_.ready_.end(), this, static_cast<Connection*>(nullptr));
  std::vector<uint64_t> unfinished;
  for (const auto& [token, direct] : link_.directs_) {
    if (direct.connection == this) unfinished.push_back(token);
  }
  for (const uint64_t token : unfinished) link_.Complete(token, ALLRANKS_CLOSED);
}

std::string Connection::Error() const {
  const char* text = table_.error(raw_);
  return text != nullptr && *text != '\0' ? text : "the connection ended";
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

uint64_t Connection::Remember(Completion completion) {
  link_.directs_.emplace(++link_.last_token_, Link::Direct{this, std::move(completion)});
  return link_.last_token_;
}

void Connection::Get(const allranks_memory& local, const allranks_key& key, uint64_t offset,
                     Completion completion) {
  table_.get(raw_, &local, &key, offset, Remember(std::move(completion)));
}

void Connection::Put(const allranks_memory& local, const allranks_key& key, uint64_t offset,
                     Completion completion) {
  table_.put(raw_, &local, &key, offset, Remember(std::move(completion)));
}

std::unique_ptr<Exposure> Exposure::Make(Link& link, const allranks_memory& memory, uint32_t access,
                                         std::string* error) {
  allranks_key key{};
  char text[ALLRANKS_ERROR_SIZE + 1] = {};
  void* handle = link.table_.expose(link.raw_, &memory, access, &key, text);
  if (handle != nullptr) return std::unique_ptr<Exposure>(new Exposure(link, handle, key));
  if (error != nullptr) *error = text;
  return nullptr;
}

Exposure::~Exposure() { link_.table_.conceal(link_.raw_, handle_); }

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
}

Link::~Link() { table_.close(raw_); }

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
    return link.accepted_.emplace_back(std::make_unique<Connection>(link, raw)).get();
  };
  host_.ready = [](void* self, void* tag) {
    auto* connection = static_cast<Connection*>(tag);
    if (!std::exchange(connection->queued_, true)) static_cast<Link*>(self)->ready_.push_back(connection);
  };
  host_.transferred = [](void* self, uint64_t token, int status) {
    static_cast<Link*>(self)->transferred_.emplace_back(token, status);
  };
  host_.exhausted = [](void* self, const char* text) { static_cast<Link*>(self)->exhausted_ = text; };
  host_.wake = [](void* self) { static_cast<Link*>(self)->sleeper_.Wake(); };
}

bool Link::Progress() {
  table_.progress(raw_);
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
  return microseconds < 0 ? kNever : std::min(microseconds, kNever / kMicrosecond) * kMicrosecond;
}

void Link::Forget(uint64_t array) {
  if (tracks_arrays()) table_.forget(raw_, array);
}

}  // namespace allranks

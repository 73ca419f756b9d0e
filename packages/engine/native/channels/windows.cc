#include "channels/windows.h"

#include <bit>
#include <cstring>
#include <map>
#include <stdexcept>
#include <utility>

#include "channels/context.h"
#include "connect/listener.h"
#include "progress/engine.h"

namespace allranks {
namespace {

constexpr size_t kMostServices = kMostOffers[OfferClassOf(Purpose::kPut)];
constexpr const char* kDeadKey = "the key was released, or the range is not inside its array";

}  // namespace

// A put or get, at the rank that owns the memory.
class Windows::Service final : public Work {
 public:
  Service(Pair& pair, uint64_t window_id, uint64_t token, const allranks_memory& memory)
      : Work(pair.engine()), window(window_id), pair_(pair), token_(token), receive_{this, 0, memory} {
    receive_.may_fetch = false;
    send_.work = this;
    send_.header = {.purpose = Purpose::kReply, .slot = token};
    send_.memory = memory;
  }

  void Write(Message& message) { pair_.inbox().Attach(message, receive_); }
  void Read() { pair_.outbox().Post(send_); }

  const uint64_t window;

 private:
  void Start() override {}
  void OnDeadline() override {}
  void Cancel(const std::string&) override {}
  void OnSent(Send&) override { End(); }
  void OnReceived(Receive&, int, uint64_t) override {
    pair_.outbox().Control({.kind = FrameKind::kAnswer, .slot = token_});
    End();
  }
  void Withdraw(const Failure& why) override {
    pair_.outbox().Control({.kind = FrameKind::kAnswer, .slot = token_}, why.Encode());
    send_.Withdraw(why);
    receive_.Withdraw(why);
  }

  Pair& pair_;
  const uint64_t token_;
  Send send_;
  Receive receive_;
};

RemoteAccess::RemoteAccess(std::shared_ptr<Context> context, Direction direction, int peer,
                           const WindowKey& key, uint64_t offset, const allranks_memory& memory)
    : Work(context->engine()),
      context_(std::move(context)),
      direction_(direction),
      peer_(peer),
      key_(key),
      offset_(offset),
      receive_{this, 0, memory} {
  send_.work = this;
  send_.memory = memory;
}

void RemoteAccess::Start() {
  clock = context_.get();
  Pair& pair = context_->pair(peer_);
  if (pair.end() != nullptr) return Fail(*pair.end());
  token_ = context_->windows().Register(*this);
  pair.Connect(Pair::Need::kNow);
  Proceed();
}

void RemoteAccess::Proceed() {
  Pair& pair = context_->pair(peer_);
  if (!pair.is_open() || std::exchange(under_way_, true)) return;
  const uint64_t length = send_.memory.size;
  if (key_.has_link_key != 0 && length > 0 && pair.connection().link().one_sided()) return GoDirect(pair);

  Header header{.slot = key_.id, .signature = std::bit_cast<Signature>(Access{offset_, token_})};
  if (direction_ == Direction::kPut) {
    send_.header = header;
    send_.header.purpose = Purpose::kPut;
    return pair.outbox().Post(send_);
  }
  header.kind = FrameKind::kGet;
  pair.outbox().Control(header, BytesOf(length));
  pair.inbox().Await(receive_);
}

void RemoteAccess::GoDirect(Pair& pair) {
  Hold();
  const auto completion = [this, &pair](int status) {
    if (status == 0 && !ended()) Succeed();
    if (status == ALLRANKS_DENIED) Fail(context_->Blame(FailureKind::kAccess, peer_, kDeadKey));
    if (status == ALLRANKS_EXHAUSTED) {
      Fail(context_->Blame(FailureKind::kResources, context_->rank(), pair.connection().Error()));
    }
    if (!ended())
      Fail(pair.end() != nullptr ? *pair.end()
                                 : context_->Blame(FailureKind::kDied, peer_, "the link failed"));
    Unhold();
  };
  if (direction_ == Direction::kPut)
    return pair.connection().Put(send_.memory, key_.link_key, offset_, completion);
  pair.connection().Get(send_.memory, key_.link_key, offset_, completion);
}

void RemoteAccess::OnAnswer(const std::optional<Failure>& refusal) {
  if (refusal) return Fail(*refusal);
  if (direction_ == Direction::kPut && send_.stage == Send::Stage::kIdle) Succeed();
}

void RemoteAccess::OnReply(Message& message) {
  const bool expected =
      receive_.pair != nullptr && receive_.message == nullptr && message.size == receive_.memory.size;
  if (expected) return message.pair->inbox().Attach(message, receive_);
  const Failure wrong = context_->Blame(FailureKind::kProtocol, peer_, "its reply does not fit the get");
  message.pair->inbox().Drop(message, wrong);
  Fail(wrong);
}

void RemoteAccess::OnDeadline() { Fail(context_->Blame(FailureKind::kTimeout, peer_, "")); }

void RemoteAccess::Cancel(const std::string& reason) {
  Fail(context_->Blame(FailureKind::kCancelled, context_->rank(), reason));
}

void RemoteAccess::Succeed() {
  context_->windows().Unregister(token_);
  End();
}

void RemoteAccess::Withdraw(const Failure& why) {
  context_->windows().Unregister(token_);
  send_.Withdraw(why);
  receive_.Withdraw(why);
}

Windows::Windows(Context& context) : context_(context) {}

Windows::~Windows() = default;

WindowKey Windows::Expose(const allranks_memory& memory) {
  WindowKey key{};
  std::memcpy(&key.id, context_.engine().NewNonce().data(), sizeof key.id);
  Window window{memory, nullptr};
  for (Listener* listener : context_.settings().listeners) {
    if (!listener->link().one_sided() || memory.size == 0) continue;
    std::string error;
    window.exposure = Exposure::Make(listener->link(), memory, ALLRANKS_READ | ALLRANKS_WRITE, &error);
    if (!window.exposure) throw std::runtime_error(error);
    key.has_link_key = 1;
    key.link_key = window.exposure->key();
    break;
  }
  windows_.emplace(key.id, std::move(window));
  return key;
}

void Windows::Release(uint64_t id) {
  windows_.erase(id);
  for (const auto& service : services_) {
    if (service->window == id) service->Fail(context_.Blame(FailureKind::kAccess, context_.rank(), kDeadKey));
  }
}

void Windows::Close() {
  const Failure closed{FailureKind::kClosed, context_.rank()};
  windows_.clear();
  for (const auto& service : services_) service->Fail(closed);
  while (!accesses_.empty()) accesses_.begin()->second->Fail(closed);
}

uint64_t Windows::Register(RemoteAccess& access) {
  accesses_.emplace(++last_token_, &access);
  return last_token_;
}

Windows::Service* Windows::Admit(Pair& pair, const Header& header, uint64_t size) {
  if (services_.size() >= sweep_at_) Sweep();
  const auto access = std::bit_cast<Access>(header.signature);
  const auto found = windows_.find(header.slot);
  const bool inside = found != windows_.end() && access.offset <= found->second.memory.size &&
                      size <= found->second.memory.size - access.offset;
  if (!inside || services_.size() >= kMostServices) {
    const char* why = inside ? "it is serving too many puts and gets at once" : kDeadKey;
    pair.outbox().Control({.kind = FrameKind::kAnswer, .slot = access.token},
                          context_.Blame(FailureKind::kAccess, context_.rank(), why).Encode());
    return nullptr;
  }
  allranks_memory memory = found->second.memory;
  memory.data = static_cast<uint8_t*>(memory.data) + access.offset;
  memory.size = size;
  return services_.emplace_back(std::make_unique<Service>(pair, header.slot, access.token, memory)).get();
}

void Windows::OnPut(Message& message) {
  if (Service* service = Admit(*message.pair, message.header, message.size)) return service->Write(message);
  message.pair->inbox().Drop(message, context_.Blame(FailureKind::kAccess, context_.rank(), kDeadKey));
}

void Windows::OnGet(Pair& pair, const Header& header, uint64_t size) {
  if (pair.end() != nullptr) return;
  if (Service* service = Admit(pair, header, size)) service->Read();
}

RemoteAccess* Windows::Find(const Pair& pair, uint64_t token) const {
  const auto found = accesses_.find(token);
  return found != accesses_.end() && found->second->peer() == pair.rank() ? found->second : nullptr;
}

void Windows::OnReply(Message& message) {
  if (RemoteAccess* access = Find(*message.pair, message.header.slot)) return access->OnReply(message);
  message.pair->inbox().Drop(message, context_.Blame(FailureKind::kCancelled, context_.rank(), ""));
}

void Windows::OnAnswer(const Pair& pair, uint64_t token, const std::optional<Failure>& refusal) {
  if (RemoteAccess* access = Find(pair, token)) access->OnAnswer(refusal);
}

void Windows::OnPairChanged(const Pair& pair) {
  std::map<uint64_t, RemoteAccess*> concerned;
  for (const auto& [token, access] : accesses_) {
    if (access->peer() == pair.rank()) concerned.emplace(token, access);
  }
  for (const auto& [token, access] : concerned)
    pair.end() != nullptr ? access->Fail(*pair.end()) : access->Proceed();
}

void Windows::Sweep() {
  services_.remove_if([](const std::unique_ptr<Service>& service) { return service->settled(); });
  sweep_at_ = std::min(2 * services_.size() + 16, kMostServices);
}

}  // namespace allranks

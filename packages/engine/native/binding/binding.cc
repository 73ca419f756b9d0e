#include "binding/binding.h"

#include <tuple>
#include <utility>

#include "binding/convert.h"

namespace allranks {
namespace {

// A row of the results: the ticket, how it ended, the source, the length.
constexpr size_t kRow = 4;
enum Ending { kSucceeded, kFailed, kBroughtMessage };
// A shorter message is copied, which costs less than lending it.
constexpr size_t kShortestLent = 64 << 10;
// Of a std::deque in libstdc++.
constexpr size_t kQueueBlock = 512;

}  // namespace

Binding::Binding(const Napi::CallbackInfo& info)
    : env_(info.Env()),
      arrays_(env_),
      kernels_(SupportedKernels().front()),
      results_reference_(Napi::Persistent(info[1].As<Napi::Float64Array>())),
      results_(results_reference_.Value().Data(), results_reference_.Value().ElementLength()),
      stand_in_(Napi::Persistent(info[3].As<Napi::Function>())) {
  // The thread has nothing to report before the first call, so it may start ahead of its callbacks.
  driver_ = std::make_unique<Driver>(
      FromBytes<Digest>(info[0], "The seed"), [this] { Notify(); },
      [this] { napi_call_threadsafe_function(on_breakdown_, nullptr, napi_tsfn_nonblocking); });
  on_settled_ = NewCallback(info[2]);
  on_breakdown_ = NewCallback(info[2]);
  // Hooks run last first, so this stops the thread while its callback, the arrays and the links still exist.
  napi_add_env_cleanup_hook(env_, Stop, this);
}

napi_threadsafe_function Binding::NewCallback(const Napi::Value& function) const {
  napi_threadsafe_function callback = nullptr;
  NAPI_THROW_IF_FAILED(
      env_,
      napi_create_threadsafe_function(env_, function, nullptr, Napi::String::New(env_, "allranks"), 0, 1,
                                      nullptr, nullptr, nullptr, nullptr, &callback),
      nullptr);
  napi_unref_threadsafe_function(env_, callback);
  return callback;
}

void Binding::Notify() const {
  // Now and then Node's queue takes a new block, and if that threw, its lock would never be released. So the
  // block is taken here first, and left with the allocator for Node to find.
  void* volatile block = ::operator new(kQueueBlock);
  ::operator delete(block);
  napi_call_threadsafe_function(on_settled_, nullptr, napi_tsfn_nonblocking);
}

void Binding::Stop(void* binding) {
  auto& self = *static_cast<Binding*>(binding);
  self.driver_.reset();
  self.collected_.clear();
  self.window_pins.clear();
}

Napi::Value Binding::Adopt(std::shared_ptr<void> memory, size_t size) {
  struct Owner {
    Binding* binding;
    std::shared_ptr<void> memory;
    std::weak_ptr<void> pinned;
  };
  void* const data = memory.get();
  std::unique_ptr<Owner> owner(new Owner{this, std::move(memory), {}});
  std::weak_ptr<void>& pinned = owner->pinned;
  // When the environment ends, Node finalizes the buffer whoever holds it, and before any hook of ours.
  const auto finalize = [](napi_env, void*, void* hint) {
    auto* const gone = static_cast<Owner*>(hint);
    if (!gone->pinned.expired()) Stop(gone->binding);
    // A transfer may have taken it to another thread. Nothing will say when that is done with it.
    if (gone->pinned.expired()) delete gone;
  };
  napi_value buffer = nullptr;
  const napi_status status =
      napi_create_external_arraybuffer(env_, data, size, finalize, owner.get(), &buffer);
  // After any other failure Node may have kept the finalizer, or called it.
  if (status != napi_no_external_buffers_allowed) std::ignore = owner.release();
  if (status != napi_ok) return {};
  pinned = arrays_.Pin(Napi::Uint8Array::New(env_, 0, Napi::ArrayBuffer(env_, buffer), 0));
  return {env_, buffer};
}

Binding& Binding::Of(const Napi::CallbackInfo& info) {
  Binding* binding = info.Env().GetInstanceData<Binding>();
  if (binding == nullptr || binding->driver_ == nullptr)
    throw Napi::Error::New(info.Env(), "The engine is not running");
  return *binding;
}

void Binding::KeepAlive(bool alive) {
  if (std::exchange(keeps_alive_, alive) == alive) return;
  alive ? napi_ref_threadsafe_function(env_, on_settled_) : napi_unref_threadsafe_function(env_, on_settled_);
}

Napi::Value Binding::Submit(Driver::Access& access, std::unique_ptr<Work> work, Time timeout, bool spin,
                            std::span<const napi_value> views) {
  const bool settled = access.Start(*work, timeout, spin);
  // A receive must not be reported ahead of those that took earlier messages.
  const bool overtakes =
      work->receives && !(access.engine().settled().empty() && next_collected_ == collected_.size());
  if (settled && !overtakes) {
    access.Done();
    if (work->failure() == nullptr && work->size == 0 && work->source == 0 && !work->message) return {};
    WriteRow(0, *work);
    return Napi::Number::New(env_, 0);
  }
  Work* pending = work.get();
  if (pending->clock != nullptr) pending->rank = pending->clock->rank();
  access.engine().Keep(std::move(work));
  // No JavaScript has run since the views were read, so they still have their memory.
  if (views.size() <= std::size(pending->pins)) {
    for (size_t i = 0; i < views.size(); i++) pending->pins[i] = arrays_.Pin(views[i]);
  } else {
    auto pins = std::make_shared<std::vector<std::shared_ptr<void>>>();
    for (const napi_value view : views) pins->push_back(arrays_.Pin(view));
    pending->pins[0] = std::move(pins);
  }
  unreported_++;
  KeepAlive(true);
  return Napi::Number::New(env_, pending->ticket);
}

void Binding::WriteRow(size_t row, Work& work) {
  double* cells = &results_[row * kRow];
  cells[0] = work.ticket;
  const Ending ending = work.failure() != nullptr ? kFailed : work.message ? kBroughtMessage : kSucceeded;
  cells[1] = ending;
  cells[2] = work.source;
  cells[3] = static_cast<double>(work.size);
  if (work.failure() != nullptr) failures_.push_back(*work.failure());
  if (ending == kBroughtMessage) messages_.emplace_back(std::move(work.message), work.size);
}

Napi::Value Binding::Report(Driver::Access& access) {
  size_t rows = 0;
  while (rows < results_.size() / kRow) {
    if (next_collected_ == collected_.size()) {
      collected_.clear();
      next_collected_ = 0;
      access.Collect(collected_);
      if (collected_.empty()) break;
    }
    WriteRow(rows++, *std::exchange(collected_[next_collected_++], nullptr));
  }
  unreported_ -= rows;
  KeepAlive(unreported_ > 0);
  return Napi::Number::New(env_, static_cast<double>(rows));
}

Napi::Value Binding::TakeFailure() {
  if (failures_.empty()) return env_.Undefined();
  const Failure failure = std::move(failures_.front());
  failures_.pop_front();
  return ToJs(env_, failure);
}

// It is only lent, because a finalizer would not run, nor free it, before the event loop does.
void Binding::LendMessage(const Napi::Function& take) {
  if (messages_.empty()) return;
  auto [bytes, size] = std::move(messages_.front());
  messages_.pop_front();
  napi_value lent = nullptr;
  if (size < kShortestLent ||
      napi_create_external_arraybuffer(env_, bytes.get(), size, nullptr, nullptr, &lent) != napi_ok) {
    return void(take.Call({Napi::Buffer<uint8_t>::Copy(env_, bytes.get(), size)}));
  }
  // If JavaScript throws or takes the memory elsewhere, it must never be freed.
  uint8_t* const memory = bytes.release();
  Napi::ArrayBuffer buffer(env_, lent);
  take.Call({Napi::Uint8Array::New(env_, size, buffer, 0)});
  if (!buffer.IsDetached() && napi_detach_arraybuffer(env_, buffer) == napi_ok) bytes.reset(memory);
}

Napi::Value Binding::StandIn(const char* function, const Napi::Value& first_argument) {
  return stand_in_.Call(
      {Napi::String::New(env_, function), first_argument, Napi::String::New(env_, driver_->breakdown())});
}

void Binding::Abandon(const Napi::Function& note) {
  const auto abandon = [&](Work* work) {
    if (work == nullptr) return;
    for (auto& pin : work->pins) pin.reset();
    note.Call({Napi::Number::New(env_, work->ticket), Napi::Number::New(env_, work->rank)});
  };
  driver_->ForEachAbandonedWork(abandon);
  for (const auto& work : collected_) abandon(work.get());
  window_pins.clear();
  KeepAlive(false);
}

}  // namespace allranks

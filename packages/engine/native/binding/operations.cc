// The addon's functions for channels, messages and pending works.
#include <string>

#include "binding/binding.h"
#include "binding/convert.h"
#include "binding/exports.h"

namespace allranks {
namespace {

using Info = Napi::CallbackInfo;
using ContextHandle = std::shared_ptr<Context>;

constexpr uint64_t kSafeIntegers = uint64_t{1} << 53;

int MemberOf(const Napi::Value& value, const Channel& channel) {
  return channel.ranks()[IntegerBelow(value, channel.ranks().size(), "A rank")];
}

Ticket TicketOf(const Napi::Value& value) { return value.As<Napi::Number>().Uint32Value(); }

Napi::Value OpenChannel(const Info& info) {
  const ContextHandle& context = Held<ContextHandle>(info[0]);
  const uint64_t id = IntegerBelow(info[1], kSafeIntegers, "A channel's id");
  const auto list = info[2].As<Napi::Array>();
  const auto size = static_cast<size_t>(context->size());
  std::vector<int> ranks;
  std::vector<bool> seen(size);
  for (uint32_t i = 0; i < list.Length(); i++) {
    const uint64_t rank = IntegerBelow(list.Get(i), size, "A rank");
    if (seen[rank]) throw std::invalid_argument("Rank " + std::to_string(rank) + " is in the channel twice");
    seen[rank] = true;
    ranks.push_back(static_cast<int>(rank));
  }
  if (!seen[static_cast<size_t>(context->rank())])
    throw std::invalid_argument("This rank is not in the channel");
  const Driver::Access access(Binding::Of(info).driver());
  return NewHandle(info.Env(), ChannelHandle{context, context->OpenChannel(id, std::move(ranks))});
}

Napi::Value CloseChannel(const Info& info) {
  const ChannelHandle& handle = Held<ChannelHandle>(info[0]);
  const Driver::Access access(Binding::Of(info).driver());
  handle.context->CloseChannel(*handle.channel);
  return {};
}

Napi::Value AbortChannel(const Info& info) {
  Channel& channel = *Held<ChannelHandle>(info[0]).channel;
  const std::string reason = info[1].As<Napi::String>();
  const bool spares_called = info[2].As<Napi::Boolean>();
  const Driver::Access access(Binding::Of(info).driver());
  channel.Abort(reason, spares_called ? channel.status().entered : channel.finished());
  return {};
}

Napi::Value ChannelFailure(const Info& info) {
  const Channel& channel = *Held<ChannelHandle>(info[0]).channel;
  Driver::Access access(Binding::Of(info).driver());
  access.Quietly();
  return channel.failure() ? ToJs(info.Env(), *channel.failure()) : info.Env().Undefined();
}

Napi::Value Departed(const Info& info) {
  const Channel& channel = *Held<ChannelHandle>(info[0]).channel;
  Driver::Access access(Binding::Of(info).driver());
  access.Quietly();
  Napi::Array departed = Napi::Array::New(info.Env());
  for (const int rank : channel.ranks()) {
    if (channel.HasLeft(rank)) departed.Set(departed.Length(), rank);
  }
  return departed;
}

Napi::Value SendMessage(const Info& info) {
  Binding& binding = Binding::Of(info);
  const std::shared_ptr<Channel>& channel = Held<ChannelHandle>(info[0]).channel;
  const int peer = MemberOf(info[2], *channel);
  const uint64_t slot = IntegerBelow(info[3], kSafeIntegers, "A slot");
  const Time timeout = DurationOf(info[4]);
  const napi_value view = info[1];
  const allranks_memory memory = binding.arrays().MemoryOf(view);
  Driver::Access access(binding.driver());
  auto work = std::make_unique<PointSend>(access.engine(), channel, peer, slot, memory);
  return binding.Submit(access, std::move(work), timeout, false, {&view, 1});
}

std::vector<int> SourcesOf(const Napi::Value& value, const Channel& channel) {
  if (value.IsNumber()) {
    return value.As<Napi::Number>().DoubleValue() == -1 ? std::vector<int>{}
                                                        : std::vector{MemberOf(value, channel)};
  }
  const auto list = value.As<Napi::Array>();
  std::vector<int> sources;
  for (uint32_t i = 0; i < list.Length(); i++) sources.push_back(MemberOf(list.Get(i), channel));
  if (sources.empty()) throw std::invalid_argument("A receive needs at least one source");
  return sources;
}

Napi::Value ReceiveMessage(const Info& info) {
  Binding& binding = Binding::Of(info);
  const std::shared_ptr<Channel>& channel = Held<ChannelHandle>(info[0]).channel;
  std::vector<int> sources = SourcesOf(info[2], *channel);
  const uint64_t slot = IntegerBelow(info[3], kSafeIntegers, "A slot");
  const Time timeout = DurationOf(info[4]);
  const napi_value view = info[1];
  const bool unsized = info[1].IsNumber();
  const allranks_memory memory =
      unsized ? allranks_memory{nullptr, IntegerBelow(info[1], kSafeIntegers, "A length")}
              : binding.arrays().MemoryOf(view);
  Driver::Access access(binding.driver());
  auto work =
      std::make_unique<PointReceive>(access.engine(), channel, std::move(sources), slot, memory, unsized);
  return binding.Submit(access, std::move(work), timeout, false, {&view, unsized ? 0u : 1u});
}

Napi::Value Expose(const Info& info) {
  Binding& binding = Binding::Of(info);
  Context& context = *Held<ContextHandle>(info[0]);
  const allranks_memory memory = binding.arrays().MemoryOf(info[1]);
  std::shared_ptr<void> pin = binding.arrays().Pin(info[1]);
  const Driver::Access access(binding.driver());
  if (context.is_closed()) throw std::runtime_error("the context is closed");
  const WindowKey key = context.windows().Expose(memory);
  binding.window_pins[{&context, key.id}] = std::move(pin);
  return Napi::Buffer<uint8_t>::Copy(info.Env(), BytesOf(key).data(), sizeof key);
}

Napi::Value Conceal(const Info& info) {
  Binding& binding = Binding::Of(info);
  Context& context = *Held<ContextHandle>(info[0]);
  const auto key = FromBytes<WindowKey>(info[1], "The remote key");
  const Driver::Access access(binding.driver());
  context.windows().Release(key.id);
  binding.window_pins.erase({&context, key.id});
  return {};
}

template <RemoteAccess::Direction kDirection>
Napi::Value AccessWindow(const Info& info) {
  Binding& binding = Binding::Of(info);
  const ContextHandle& context = Held<ContextHandle>(info[0]);
  const auto peer = static_cast<int>(IntegerBelow(info[2], static_cast<uint64_t>(context->size()), "A rank"));
  const auto key = FromBytes<WindowKey>(info[3], "The remote key");
  const uint64_t offset = IntegerBelow(info[4], kSafeIntegers, "An offset");
  const napi_value view = info[1];
  auto work =
      std::make_unique<RemoteAccess>(context, kDirection, peer, key, offset, binding.arrays().MemoryOf(view));
  Driver::Access access(binding.driver());
  return binding.Submit(access, std::move(work), kNever, false, {&view, 1});
}

Napi::Value Drive(const Info& info) {
  Binding& binding = Binding::Of(info);
  Driver::Access access(binding.driver());
  access.Drive(TicketOf(info[0]));
  return binding.Report(access);
}

Napi::Value Block(const Info& info) {
  Binding& binding = Binding::Of(info);
  const Time timeout = DurationOf(info[1]);
  Driver::Access access(binding.driver());
  access.Block(TicketOf(info[0]), timeout);
  return binding.Report(access);
}

Napi::Value Cancel(const Info& info) {
  Binding& binding = Binding::Of(info);
  const std::string reason = info[1].As<Napi::String>();
  Driver::Access access(binding.driver());
  Work* work = access.engine().Find(TicketOf(info[0]));
  if (work != nullptr && !work->ended()) work->Cancel(reason);
  return binding.Report(access);
}

Napi::Value Report(const Info& info) {
  Binding& binding = Binding::Of(info);
  Driver::Access access(binding.driver());
  access.Quietly();
  return binding.Report(access);
}

Napi::Value TakeFailure(const Info& info) { return Binding::Of(info).TakeFailure(); }

Napi::Value LendMessage(const Info& info) {
  Binding::Of(info).LendMessage(info[0].As<Napi::Function>());
  return {};
}

}  // namespace

void ExportOperations(Napi::Object exports) {
  Export<OpenChannel>(exports, "openChannel");
  Export<CloseChannel>(exports, "closeChannel");
  Export<AbortChannel>(exports, "abortChannel");
  Export<ChannelFailure>(exports, "channelFailure");
  Export<Departed>(exports, "departed");
  Export<SendMessage>(exports, "send");
  Export<ReceiveMessage>(exports, "recv");
  Export<Expose>(exports, "expose");
  Export<Conceal>(exports, "conceal");
  Export<AccessWindow<RemoteAccess::Direction::kPut>>(exports, "put");
  Export<AccessWindow<RemoteAccess::Direction::kGet>>(exports, "get");
  Export<Drive>(exports, "drive");
  Export<Block>(exports, "block");
  Export<Cancel>(exports, "cancel");
  Export<Report>(exports, "report");
  Export<TakeFailure>(exports, "takeFailure");
  Export<LendMessage>(exports, "lendMessage");
}

}  // namespace allranks

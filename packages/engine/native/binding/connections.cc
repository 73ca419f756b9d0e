// The addon's functions for links, contexts and pairs.
#include <string>

#include "allranks/addon.h"
#include "binding/binding.h"
#include "binding/convert.h"
#include "binding/exports.h"
#include "channels/milestone.h"
#include "wire/stripe.h"

namespace allranks {
namespace {

using Info = Napi::CallbackInfo;
using ContextHandle = std::shared_ptr<Context>;
using LinkHandle = std::weak_ptr<Listener>;

constexpr uint64_t kMostRanks = 1 << 20;

Listener& ListenerOf(const Napi::Value& handle) {
  // Only this thread closes listeners, so the engine goes on owning it.
  Listener* listener = Held<LinkHandle>(handle).lock().get();
  if (listener == nullptr) throw std::runtime_error("The device is closed");
  return *listener;
}

int PeerOf(const Napi::Value& value, const Context& context) {
  return static_cast<int>(IntegerBelow(value, static_cast<uint64_t>(context.size()), "A rank"));
}

std::vector<std::string> StringsOf(const Napi::Value& value) {
  const auto array = value.As<Napi::Array>();
  std::vector<std::string> strings;
  for (uint32_t i = 0; i < array.Length(); i++) strings.push_back(array.Get(i).As<Napi::String>());
  return strings;
}

std::vector<Path> PathsOf(const Napi::Value& value) {
  const auto list = value.As<Napi::Array>();
  if (list.Length() == 0 || list.Length() > kMostStripes) {
    throw std::invalid_argument("A pair needs 1 to " + std::to_string(kMostStripes) + " interfaces");
  }
  std::vector<Path> paths;
  for (uint32_t i = 0; i < list.Length(); i++) {
    const auto path = list.Get(i).As<Napi::Object>();
    paths.push_back({&ListenerOf(path.Get("link")), StringsOf(path.Get("addresses"))});
    if (paths.back().candidates.empty()) throw std::invalid_argument("A path needs at least one address");
  }
  return paths;
}

Napi::Value Listen(const Info& info) {
  if (!info[0].IsExternal() || !info[0].As<Napi::External<void>>().CheckTypeTag(&allranks_link_tag)) {
    throw Napi::TypeError::New(info.Env(), "`link` must be what an addon exported with allranks_export_link");
  }
  const std::vector<std::string> strings = StringsOf(info[1]);
  std::vector<allranks_option> options;
  for (size_t i = 0; i + 1 < strings.size(); i += 2)
    options.push_back({strings[i].c_str(), strings[i + 1].c_str()});

  Binding& binding = Binding::Of(info);
  const Driver::Access access(binding.driver());
  const std::shared_ptr<Listener> listener =
      access.engine().Listen(&Held<allranks_link_table>(info[0]), options);
  if (listener->link().tracks_arrays()) binding.arrays().Track(info[2].As<Napi::Function>());
  Napi::Object result = Napi::Object::New(info.Env());
  result.Set("handle", NewHandle(info.Env(), LinkHandle(listener)));
  result.Set("name", listener->link().name());
  result.Set("address", listener->link().address());
  result.Set("domain", listener->link().domain());
  return result;
}

Napi::Value Unlisten(const Info& info) {
  const Driver::Access access(Binding::Of(info).driver());
  if (const auto listener = Held<LinkHandle>(info[0]).lock()) access.engine().Unlisten(*listener);
  return {};
}

Napi::Value ForgetArray(const Info& info) {
  const Driver::Access access(Binding::Of(info).driver());
  access.engine().ForgetArray(static_cast<uint64_t>(info[0].As<Napi::Number>().Int64Value()));
  return {};
}

Napi::Value NewContext(const Info& info) {
  const uint64_t size = IntegerBelow(info[1], kMostRanks + 1, "The size");
  Context::Settings settings{static_cast<int>(IntegerBelow(info[0], size, "The rank")),
                             static_cast<int>(size),
                             FromBytes<Id>(info[2], "The id"),
                             FromBytes<Id>(info[3], "The generation"),
                             FromBytes<Digest>(info[4], "The key"),
                             DurationOf(info[5]),
                             {}};
  const auto links = info[6].As<Napi::Array>();
  for (uint32_t i = 0; i < links.Length(); i++) settings.listeners.push_back(&ListenerOf(links.Get(i)));
  const Driver::Access access(Binding::Of(info).driver());
  return NewHandle(info.Env(), access.engine().NewContext(std::move(settings)));
}

Napi::Value SetRoute(const Info& info) {
  Context& context = *Held<ContextHandle>(info[0]);
  const int peer = PeerOf(info[1], context);
  Route route{PathsOf(info[2]), FromBytes<Id>(info[3], "The id"), FromBytes<Digest>(info[4], "The key"),
              info[5].As<Napi::Boolean>(), info[6].As<Napi::Boolean>()};
  const Driver::Access access(Binding::Of(info).driver());
  if (!context.is_closed()) context.pair(peer).SetRoute(std::move(route));
  return {};
}

Napi::Value Await(const Info& info, Driver::Access& access, Milestone::Goal goal, std::optional<int> peer,
                  Time timeout) {
  auto milestone = std::make_unique<Milestone>(Held<ContextHandle>(info[0]), goal, peer);
  return Binding::Of(info).Submit(access, std::move(milestone), timeout, false, {});
}

Napi::Value Connect(const Info& info) {
  Context& context = *Held<ContextHandle>(info[0]);
  const int peer = PeerOf(info[1], context);
  const Time timeout = DurationOf(info[2]);
  Driver::Access access(Binding::Of(info).driver());
  context.pair(peer).Connect(Pair::Need::kSoon);
  return Await(info, access, Milestone::Goal::kOpen, peer, timeout);
}

Napi::Value Disconnect(const Info& info) {
  Context& context = *Held<ContextHandle>(info[0]);
  const int peer = PeerOf(info[1], context);
  Driver::Access access(Binding::Of(info).driver());
  context.pair(peer).SayGoodbye();
  return Await(info, access, Milestone::Goal::kGone, peer, kNever);
}

Napi::Value CloseContext(const Info& info) {
  Driver::Access access(Binding::Of(info).driver());
  Held<ContextHandle>(info[0])->Close();
  return Await(info, access, Milestone::Goal::kGone, std::nullopt, kNever);
}

Napi::Value RetireContext(const Info& info) {
  Binding& binding = Binding::Of(info);
  Context& context = *Held<ContextHandle>(info[0]);
  const Driver::Access access(binding.driver());
  access.engine().Retire(context);
  std::erase_if(binding.window_pins, [&](const auto& pin) { return pin.first.first == &context; });
  return {};
}

Napi::Value HoldTimeouts(const Info& info) {
  const Driver::Access access(Binding::Of(info).driver());
  int& holds = Held<ContextHandle>(info[0])->timeout_holds;
  holds = std::max(holds + (info[1].As<Napi::Boolean>() ? 1 : -1), 0);
  return {};
}

Napi::Value Losses(const Info& info) {
  const Context& context = *Held<ContextHandle>(info[0]);
  Driver::Access access(Binding::Of(info).driver());
  access.Quietly();
  Napi::Array losses = Napi::Array::New(info.Env());
  for (int rank = 0; rank < context.size(); rank++) {
    const auto lost = context.losses().find(rank);
    const Failure* end = lost != context.losses().end() ? &lost->second : context.pair(rank).end();
    if (end != nullptr && rank != context.rank() && end->kind != FailureKind::kClosed) {
      losses.Set(losses.Length(), ToJs(info.Env(), *end));
    }
  }
  return losses;
}

// From the first link that can lend memory to some peer.
Napi::Value Allocate(const Info& info) {
  const Context& context = *Held<ContextHandle>(info[0]);
  const uint64_t size = IntegerBelow(info[1], SIZE_MAX, "A size");
  std::shared_ptr<void> memory;
  if (size >= kShortestLoan) {
    Driver::Access access(Binding::Of(info).driver());
    access.Quietly();
    for (int peer = 0; peer < context.size() && !context.is_closed(); peer++) {
      const Pair& pair = context.pair(peer);
      if (pair.end() != nullptr || pair.listener() == nullptr || !pair.listener()->link().lends()) continue;
      memory = pair.listener()->link().Allocate(size);
      break;
    }
  }
  return memory ? Binding::Of(info).Adopt(std::move(memory), size) : Napi::Value();
}

Napi::Value Enrol(const Info& info) {
  const Context& context = *Held<ContextHandle>(info[0]);
  const allranks_memory memory = Binding::Of(info).arrays().MemoryOf(info[1]);
  Driver::Access access(Binding::Of(info).driver());
  access.Quietly();
  if (context.is_closed()) return {};
  for (Listener* listener : context.settings().listeners) listener->link().Enrol(memory);
  return {};
}

Napi::Value WillFill(const Info& info) {
  const allranks_memory memory = Binding::Of(info).arrays().MemoryOf(info[0]);
  AskForHugePages(memory.data, memory.size);
  return {};
}

Napi::Value Traffic(const Info& info) {
  const Context& context = *Held<ContextHandle>(info[0]);
  const Pair& pair = context.pair(PeerOf(info[1], context));
  Driver::Access access(Binding::Of(info).driver());
  access.Quietly();
  Napi::Object traffic = Napi::Object::New(info.Env());
  traffic.Set("connected", pair.is_open());
  traffic.Set("bytesSent", static_cast<double>(pair.bytes_sent()));
  traffic.Set("bytesReceived", static_cast<double>(pair.bytes_received()));
  return traffic;
}

Napi::Value SetSharing(const Info& info) {
  Driver::Access(Binding::Of(info).driver())
      .SetSharing({info[0].As<Napi::Boolean>(), info[1].As<Napi::Boolean>()});
  return {};
}

Napi::Value HandOver(const Info& info) {
  Driver::Access(Binding::Of(info).driver()).HandOver();
  return {};
}

Napi::Value Exit(const Info& info) {
  Driver::Access access(Binding::Of(info).driver());
  const auto& contexts = access.engine().contexts();
  if (info[0].As<Napi::Boolean>()) {
    for (const auto& context : contexts) context->Close();
    access.Linger([&] { return std::ranges::all_of(contexts, &Context::is_gone); }, DurationOf(info[1]));
  }
  // No link may be running when the process's libraries are torn down.
  access.engine().UnlistenAll();
  return {};
}

}  // namespace

void ExportConnections(Napi::Object exports) {
  Export<Listen>(exports, "listen");
  Export<Unlisten>(exports, "unlisten");
  Export<ForgetArray>(exports, "forgetArray");
  Export<NewContext>(exports, "newContext");
  Export<SetRoute>(exports, "setRoute");
  Export<Connect>(exports, "connect");
  Export<Disconnect>(exports, "disconnect");
  Export<CloseContext>(exports, "closeContext");
  Export<RetireContext>(exports, "retireContext");
  Export<HoldTimeouts>(exports, "holdTimeouts");
  Export<Losses>(exports, "losses");
  Export<Allocate>(exports, "allocate");
  Export<Enrol>(exports, "enrol");
  Export<WillFill>(exports, "willFill");
  Export<Traffic>(exports, "traffic");
  Export<SetSharing>(exports, "setSharing");
  Export<HandOver>(exports, "handOver");
  Export<Exit>(exports, "exit");
}

}  // namespace allranks

// The addon's functions for plans and their runs.
#include "binding/binding.h"
#include "binding/convert.h"
#include "binding/exports.h"

namespace allranks {
namespace {

struct PlanHandle {
  ChannelHandle owner;
  std::shared_ptr<const Plan> plan;  // null once released
};

// What `bind` has read once.
struct BoundCall {
  PlanHandle handle;
  Call call;
  Time timeout;
};

Napi::Value Compile(const Napi::CallbackInfo& info) {
  const ChannelHandle& owner = Held<ChannelHandle>(info[0]);
  const auto numbers = info[1].As<Napi::Float64Array>();
  auto plan = std::make_shared<const Plan>(std::span(numbers.Data(), numbers.ElementLength()),
                                           owner.channel->ranks(), Binding::Of(info).kernels());
  return NewHandle(info.Env(), PlanHandle{owner, std::move(plan)});
}

Napi::Value ReleasePlan(const Napi::CallbackInfo& info) {
  Held<PlanHandle>(info[0]) = {};
  return {};
}

const PlanHandle& PlanOf(const Napi::CallbackInfo& info) {
  const PlanHandle& handle = Held<PlanHandle>(info[0]);
  if (handle.plan == nullptr) throw std::invalid_argument("The plan was released");
  return handle;
}

Call CallOf(const Napi::CallbackInfo& info, const Plan& plan, const Arrays& arrays,
            std::span<const napi_value> views) {
  return {plan, views.size(), [&](size_t i, allranks_memory& memory) { arrays.Read(views[i], memory); },
          plan.multiplies ? info[1].As<Napi::Number>() : 1.0, info[3].As<Napi::Number>().Uint32Value()};
}

std::vector<napi_value> ViewsIn(const Napi::Value& value) {
  const auto list = value.As<Napi::Array>();
  std::vector<napi_value> views(list.Length());
  for (uint32_t i = 0; i < views.size(); i++) views[i] = list.Get(i);
  return views;
}

// `pending` gives the timeout and the views, which a call that finishes at once does not need.
template <typename Pending>
Napi::Value Begin(Binding& binding, const PlanHandle& handle, const Call& call, Pending pending) {
  Driver::Access access(binding.driver());
  InlineRun run(*handle.owner.channel, call);
  if (access.Try(run)) {
    access.Done();
    return {};
  }
  const auto [timeout, views] = pending();
  auto work = std::make_unique<Collective>(access.engine(), handle.owner.channel, handle.plan, call,
                                           run.TakeProgress());
  return binding.Submit(access, std::move(work), timeout, true, views);
}

Napi::Value RunOn(const Napi::CallbackInfo& info, std::span<const napi_value> views) {
  Binding& binding = Binding::Of(info);
  const PlanHandle& handle = PlanOf(info);
  return Begin(binding, handle, CallOf(info, *handle.plan, binding.arrays(), views),
               [&] { return std::pair(DurationOf(info[2]), views); });
}

// Up to two arrays come as arguments, which costs far less than reading a list.
Napi::Value Run(const Napi::CallbackInfo& info) {
  const napi_value views[] = {info[4], info[5]};
  return RunOn(info, std::span(views).first(std::clamp<size_t>(info.Length(), 4, 6) - 4));
}

Napi::Value RunList(const Napi::CallbackInfo& info) { return RunOn(info, ViewsIn(info[4])); }

Napi::Value Bind(const Napi::CallbackInfo& info) {
  const Arrays& arrays = Binding::Of(info).arrays();
  const PlanHandle& handle = PlanOf(info);
  const std::vector<napi_value> views = ViewsIn(info[4]);
  return NewHandle(info.Env(),
                   BoundCall{handle, CallOf(info, *handle.plan, arrays, views), DurationOf(info[2])});
}

Napi::Value RunBound(const Napi::CallbackInfo& info) {
  const BoundCall& bound = Held<BoundCall>(info[0]);
  return Begin(Binding::Of(info), bound.handle, bound.call,
               [&] { return std::pair(bound.timeout, ViewsIn(info[1])); });
}

}  // namespace

void ExportCollectives(Napi::Object exports) {
  Export<Compile>(exports, "compile");
  Export<ReleasePlan>(exports, "releasePlan");
  Export<Run>(exports, "run");
  Export<RunList>(exports, "runList");
  Export<Bind>(exports, "bind");
  Export<RunBound>(exports, "runBound");
}

}  // namespace allranks

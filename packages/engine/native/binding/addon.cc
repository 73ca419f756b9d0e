// The addon's entry point. Each environment that loads it gets an engine of its own.
#include <typeinfo>

#include "allranks/kit/guard.h"
#include "binding/binding.h"
#include "binding/convert.h"
#include "binding/exports.h"

namespace allranks {
namespace {

Napi::Value Start(const Napi::CallbackInfo& info) {
  if (info.Env().GetInstanceData<Binding>() != nullptr)
    throw std::runtime_error("The engine is running already");
  auto* binding = new Binding(info);
  info.Env().SetInstanceData(binding);
  return Napi::Boolean::New(info.Env(), binding->arrays().stores().work());
}

Napi::Value HoldsThrough(const Napi::CallbackInfo& info) {
  const BackingStores& stores = Binding::Of(info).arrays().stores();
  const auto detach = [&](Napi::ArrayBuffer buffer) { info[0].As<Napi::Function>().Call({buffer}); };
  return Napi::Boolean::New(info.Env(), stores.work() && stores.HoldThrough(info.Env(), detach));
}

Napi::Value RankOf(const Napi::CallbackInfo& info) {
  const Context* context = info[0].IsExternal() ? Held<std::shared_ptr<Context>>(info[0]).get() : nullptr;
  return context != nullptr ? Napi::Number::New(info.Env(), context->rank()) : info.Env().Undefined();
}

Napi::Value Abandon(const Napi::CallbackInfo& info) {
  Binding::Of(info).Abandon(info[0].As<Napi::Function>());
  return {};
}

// Throws JavaScript's form of the exception that is being handled, if that only refuses a call. Such a one is
// thrown before anything is changed.
void ThrowIfRefusal(Napi::Env env) {
  try {
    throw;
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::invalid_argument& error) {
    throw Napi::RangeError::New(env, error.what());
  } catch (const std::runtime_error& error) {
    if (typeid(error) == typeid(std::runtime_error)) throw Napi::Error::New(env, error.what());
  } catch (...) {
    // It is no refusal.
  }
}

Napi::Object Initialise(Napi::Env, Napi::Object exports) {
  exports.Set("kernels", std::string(SupportedKernels().front()->name));
  Export<Start>(exports, "start");
  Export<HoldsThrough>(exports, "holdsThrough");
  Export<RankOf>(exports, "rankOf");
  Export<Abandon>(exports, "abandon");
  ExportConnections(exports);
  ExportCollectives(exports);
  ExportOperations(exports);
  ExportArithmetic(exports);
  return exports;
}

}  // namespace

Napi::Value Recover(const Napi::CallbackInfo& info) {
  Binding* binding = info.Env().GetInstanceData<Binding>();
  if (binding == nullptr || !binding->is_running()) throw Napi::Error::New(info.Env(), kit::current_cause());
  try {
    ThrowIfRefusal(info.Env());
  } catch (const Napi::Error&) {
    binding->driver().Resume();
    throw;
  }
  binding->driver().BreakDown();
  return binding->StandIn(static_cast<const char*>(info.Data()), info[0]);
}

NODE_API_MODULE(engine, Initialise)

}  // namespace allranks

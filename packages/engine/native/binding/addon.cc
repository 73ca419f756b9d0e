// The addon's entry point. Each environment that loads it gets an engine of its own.
#include "binding/binding.h"
#include "binding/exports.h"

namespace allranks {
namespace {

Napi::Value Start(const Napi::CallbackInfo& info) {
  if (info.Env().GetInstanceData<Binding>() != nullptr)
    throw std::runtime_error("The engine is running already");
  auto* binding = new Binding(info);
  info.Env().SetInstanceData(binding);
  return Napi::Boolean::New(info.Env(), binding->arrays().pins_survive_transfer());
}

Napi::Object Initialise(Napi::Env, Napi::Object exports) {
  exports.Set("kernels", std::string(SupportedKernels().front()->name));
  Export<Start>(exports, "start");
  ExportConnections(exports);
  ExportOperations(exports);
  return exports;
}

}  // namespace

NODE_API_MODULE(engine, Initialise)

}  // namespace allranks

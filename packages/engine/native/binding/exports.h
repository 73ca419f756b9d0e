// The addon's functions. addon.ts states what each takes and gives.
#pragma once

#include <napi.h>

#include <memory>

#include "channels/channel.h"

namespace allranks {

// A channel's context is named here so that it outlives the channel's handle. It comes first, as it does in a
// plan's handle, so that `rankOf` can read either as a context's.
struct ChannelHandle {
  std::shared_ptr<Context> context;
  std::shared_ptr<Channel> channel;
};

// Deals with the exception that is being handled, for a call of one of the addon's functions.
Napi::Value Recover(const Napi::CallbackInfo& info);

template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
Napi::Value Guarded(const Napi::CallbackInfo& info) {
  try {
    return Function(info);
  } catch (...) {
    return Recover(info);
  }
}

template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
void Export(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<Guarded<Function>>(exports.Env(), name, const_cast<char*>(name)));
}

void ExportConnections(Napi::Object exports);
void ExportCollectives(Napi::Object exports);
void ExportOperations(Napi::Object exports);
void ExportArithmetic(Napi::Object exports);

}  // namespace allranks

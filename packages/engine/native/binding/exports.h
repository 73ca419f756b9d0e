// The addon's functions. addon.ts states what each takes and gives.
#pragma once

#include <napi.h>

#include <memory>
#include <stdexcept>

#include "channels/channel.h"

namespace allranks {

// A channel's context is named here so that it outlives the channel's handle.
struct ChannelHandle {
  std::shared_ptr<Context> context;
  std::shared_ptr<Channel> channel;
};

// Turns a function's C++ exceptions into JavaScript's.
template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
Napi::Value Guarded(const Napi::CallbackInfo& info) {
  try {
    return Function(info);
  } catch (const Napi::Error&) {
    throw;
  } catch (const std::invalid_argument& error) {
    throw Napi::RangeError::New(info.Env(), error.what());
  } catch (const std::exception& error) {
    throw Napi::Error::New(info.Env(), error.what());
  }
}

template <Napi::Value (*Function)(const Napi::CallbackInfo&)>
void Export(Napi::Object exports, const char* name) {
  exports.Set(name, Napi::Function::New<Guarded<Function>>(exports.Env(), name));
}

void ExportConnections(Napi::Object exports);
void ExportOperations(Napi::Object exports);

}  // namespace allranks

// V8's own hold on the memory of an ArrayBuffer, which outlasts a transfer. Node-API has nothing like it, so
// it is looked up in the running executable and tried out. Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <functional>
#include <memory>

#include "binding/foreign_shared_ptr.h"

namespace allranks {

class BackingStores {
 public:
  explicit BackingStores(Napi::Env env);

  // Whether V8's functions are there, and were seen to hold the memory of a buffer that is detached.
  bool work() const { return get_ != nullptr; }
  // These two only if they work.
  std::shared_ptr<void> Hold(napi_value buffer) const;
  // Whether the memory of a new buffer stays where it is, and whole, when it is held while `detach` runs.
  bool HoldThrough(Napi::Env env, const std::function<void(Napi::ArrayBuffer)>& detach) const;

 private:
  std::shared_ptr<void> GetOurs(napi_value buffer) const;
  ForeignSharedPtr GetForeign(napi_value buffer) const;

  // v8::ArrayBuffer::GetBackingStore, whose `this` is what Node-API calls a napi_value.
  void* get_ = nullptr;
  // Whether the shared_ptr that it gives is another library's.
  bool foreign_ = false;
  // v8::BackingStore::Data and ByteLength.
  void* (*data_of_)(const void*) = nullptr;
  size_t (*length_of_)(const void*) = nullptr;
};

}  // namespace allranks

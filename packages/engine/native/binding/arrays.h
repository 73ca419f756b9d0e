// The memory of JavaScript's arrays, and how it is kept alive. Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <memory>

#include "allranks/link.h"

namespace allranks {

class Arrays {
 public:
  // With `use_backing_stores`, the runtime is one on which V8's own handle to an array's memory is known
  // to work: see Pin.
  Arrays(Napi::Env env, bool use_backing_stores);

  // From now on, arrays get an identity from `identify(buffer)`, for links that keep registrations.
  void Track(const Napi::Function& identify) { identify_ = Napi::Persistent(identify); }

  // Throws a TypeError unless the value is a typed array or a DataView.
  allranks_memory MemoryOf(napi_value view) const;

  // Keeps the memory valid until the result is destroyed. A reference to the array is all that Node-API
  // offers, and it is not enough: a transfer moves the memory to another array, which may be collected.
  // Holding V8's backing store covers that too.
  std::shared_ptr<void> Pin(napi_value view) const;

 private:
  napi_value BufferOf(napi_value view, size_t* offset) const;

  Napi::Env env_;
  // v8::ArrayBuffer::GetBackingStore, whose `this` is what Node-API calls a napi_value.
  std::shared_ptr<void> (*get_backing_store_)(napi_value) = nullptr;
  Napi::FunctionReference identify_;
};

}  // namespace allranks

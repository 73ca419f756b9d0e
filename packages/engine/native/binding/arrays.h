// The memory of JavaScript's arrays, and how it is kept alive. Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <memory>

#include "allranks/link.h"
#include "binding/backing_stores.h"

namespace allranks {

class Arrays {
 public:
  explicit Arrays(Napi::Env env) : env_(env), stores_(env) {}

  // Unless they work, the engine must be given only arrays that nobody will transfer.
  const BackingStores& stores() const { return stores_; }

  // From now on, arrays get an identity from `identify(buffer)`, for links that keep registrations.
  void Track(const Napi::Function& identify) { identify_ = Napi::Persistent(identify); }

  // Throws a TypeError unless the value is a typed array or a DataView.
  void Read(napi_value view, allranks_memory& memory) const;
  allranks_memory MemoryOf(napi_value view) const {
    allranks_memory memory{};
    Read(view, memory);
    return memory;
  }

  // Keeps the memory valid until the result is destroyed. A reference to the array is all that Node-API
  // offers, and it is not enough: a transfer moves the memory to another array, which may be collected.
  // Holding V8's backing store covers that too.
  std::shared_ptr<void> Pin(napi_value view) const;

 private:
  napi_value BufferOf(napi_value view, size_t* offset) const;

  Napi::Env env_;
  BackingStores stores_;
  Napi::FunctionReference identify_;
};

}  // namespace allranks

// V8's own hold on the memory of an ArrayBuffer, which outlasts a transfer. Node-API has nothing like it, so
// it is looked up in the running executable and tried out. Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <memory>

namespace allranks {

// v8::ArrayBuffer::GetBackingStore, whose `this` is what Node-API calls a napi_value.
using GetBackingStore = std::shared_ptr<void> (*)(napi_value buffer);

// Gives null unless the function is there, and is seen to hold the memory of a buffer that is detached.
GetBackingStore FindBackingStores(Napi::Env env);

}  // namespace allranks

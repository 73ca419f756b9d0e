#include "binding/backing_stores.h"

#include <cstring>
#include <string>
#include <typeinfo>

#include "platform.h"

namespace allranks {
namespace {

// v8::BackingStore::Data.
using DataOfStore = void* (*)(const void* store);

// A symbol does not name its return type. So this looks for one that takes this library's shared_ptr.
bool HostHasOurSharedPtr() {
  const std::string ours = typeid(std::shared_ptr<void>).name();
  const size_t argument = ours.rfind("IvE");
  if (argument == std::string::npos) return false;
  const std::string name = "_ZN2v811ArrayBuffer3NewEPNS_7IsolateE" + ours.substr(0, argument) +
                           "INS_12BackingStoreEE" + ours.substr(argument + 3);
  return FindHostSymbol(name.c_str()) != nullptr;
}

// V8's functions take a handle: one of many slots that each point to the object. A runtime that only imitates
// V8 may export them and still have values of another kind, on which they would crash.
bool ValuesAreHandles(const Napi::ArrayBuffer& buffer) {
  const napi_value first = buffer;
  const napi_value second = Napi::Persistent(buffer).Value();
  return first != second && std::memcmp(first, second, sizeof(uintptr_t)) == 0;
}

bool HoldsThroughDetaching(GetBackingStore get, DataOfStore data_of, Napi::ArrayBuffer buffer) {
  const void* data = buffer.Data();
  const std::shared_ptr<void> store = get(buffer);
  const long with_buffer = store.use_count();
  if (store == nullptr || with_buffer < 2 || data_of(store.get()) != data) return false;
  // The buffer must have been an owner like any other.
  return napi_detach_arraybuffer(buffer.Env(), buffer) == napi_ok && store.use_count() == with_buffer - 1 &&
         data_of(store.get()) == data;
}

}  // namespace

GetBackingStore FindBackingStores(Napi::Env env) {
  const auto get =
      reinterpret_cast<GetBackingStore>(FindHostSymbol("_ZN2v811ArrayBuffer15GetBackingStoreEv"));
  const auto data_of = reinterpret_cast<DataOfStore>(FindHostSymbol("_ZNK2v812BackingStore4DataEv"));
  if (get == nullptr || data_of == nullptr || !HostHasOurSharedPtr()) return nullptr;
  const auto buffer = Napi::ArrayBuffer::New(env, 4096);
  return ValuesAreHandles(buffer) && HoldsThroughDetaching(get, data_of, buffer) ? get : nullptr;
}

}  // namespace allranks

#include "binding/backing_stores.h"

#include <cstring>
#include <string>
#include <typeinfo>

#include "platform.h"

namespace allranks {
namespace {

constexpr size_t kTrialSize = 4096;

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

template <typename Function>
bool FindInHost(Function& function, const char* name) {
  function = reinterpret_cast<Function>(FindHostSymbol(name));
  return function != nullptr;
}

}  // namespace

BackingStores::BackingStores(Napi::Env env) {
  const bool works =
      FindInHost(get_, "_ZN2v811ArrayBuffer15GetBackingStoreEv") &&
      FindInHost(data_of_, "_ZNK2v812BackingStore4DataEv") &&
      FindInHost(length_of_, "_ZNK2v812BackingStore10ByteLengthEv") && HostHasOurSharedPtr() &&
      ValuesAreHandles(Napi::ArrayBuffer::New(env, 1)) &&
      HoldThrough(env, [env](Napi::ArrayBuffer buffer) { napi_detach_arraybuffer(env, buffer); });
  if (!works) get_ = nullptr;
}

bool BackingStores::HoldThrough(Napi::Env env, const std::function<void(Napi::ArrayBuffer)>& detach) const {
  auto buffer = Napi::ArrayBuffer::New(env, kTrialSize);
  const void* data = buffer.Data();
  const std::shared_ptr<void> store = Hold(buffer);
  const auto is_intact = [&] {
    return data_of_(store.get()) == data && length_of_(store.get()) == kTrialSize;
  };
  // The buffer must be another owner of the same store.
  if (store == nullptr || store.use_count() < 2 || !is_intact()) return false;
  detach(buffer);
  return buffer.IsDetached() && is_intact();
}

}  // namespace allranks

#include "binding/backing_stores.h"

#include <cstring>
#include <string>
#include <typeinfo>

#include "platform.h"

namespace allranks {
namespace {

constexpr size_t kTrialSize = 4096;

#ifdef _WIN32
constexpr const char* kGetSymbol =
    "?GetBackingStore@ArrayBuffer@v8@@QEAA?AV?$shared_ptr@VBackingStore@v8@@@std@@XZ";
constexpr const char* kDataSymbol = "?Data@BackingStore@v8@@QEBAPEAXXZ";
constexpr const char* kLengthSymbol = "?ByteLength@BackingStore@v8@@QEBA_KXZ";
// This one names its return type.
constexpr const char* kForeignSymbol = kGetSymbol;
#else
constexpr const char* kGetSymbol = "_ZN2v811ArrayBuffer15GetBackingStoreEv";
constexpr const char* kDataSymbol = "_ZNK2v812BackingStore4DataEv";
constexpr const char* kLengthSymbol = "_ZNK2v812BackingStore10ByteLengthEv";
constexpr const char* kForeignSymbol =
    "_ZN2v811ArrayBuffer3NewEPNS_7IsolateESt10shared_ptrINS_12BackingStoreEE";
#endif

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

BackingStores::BackingStores(Napi::Env env) : foreign_(!HostHasOurSharedPtr()) {
  const bool works =
      FindInHost(get_, kGetSymbol) && FindInHost(data_of_, kDataSymbol) &&
      FindInHost(length_of_, kLengthSymbol) && (!foreign_ || FindHostSymbol(kForeignSymbol) != nullptr) &&
      ValuesAreHandles(Napi::ArrayBuffer::New(env, 1)) &&
      HoldThrough(env, [env](Napi::ArrayBuffer buffer) { napi_detach_arraybuffer(env, buffer); });
  if (!works) get_ = nullptr;
}

std::shared_ptr<void> BackingStores::GetOurs(napi_value buffer) const {
  return reinterpret_cast<std::shared_ptr<void> (*)(napi_value)>(get_)(buffer);
}

ForeignSharedPtr BackingStores::GetForeign(napi_value buffer) const {
#ifdef _WIN32
  // Microsoft's methods take the place for their result after `this`, and its functions before all else.
  ForeignSharedPtr store;
  reinterpret_cast<void (*)(napi_value, ForeignSharedPtr*)>(get_)(buffer, &store);
  return store;
#else
  return reinterpret_cast<ForeignSharedPtr (*)(napi_value)>(get_)(buffer);
#endif
}

std::shared_ptr<void> BackingStores::Hold(napi_value buffer) const {
  return foreign_ ? std::make_shared<ForeignSharedPtr>(GetForeign(buffer)) : GetOurs(buffer);
}

bool BackingStores::HoldThrough(Napi::Env env, const std::function<void(Napi::ArrayBuffer)>& detach) const {
  auto buffer = Napi::ArrayBuffer::New(env, kTrialSize);
  const void* data = buffer.Data();
  const auto holds = [&](const auto& store) {
    const auto is_intact = [&] {
      return data_of_(store.get()) == data && length_of_(store.get()) == kTrialSize;
    };
    // The buffer must be another owner of the same store.
    if (store.get() == nullptr || store.use_count() < 2 || !is_intact()) return false;
    detach(buffer);
    return buffer.IsDetached() && is_intact();
  };
  return foreign_ ? holds(GetForeign(buffer)) : holds(GetOurs(buffer));
}

}  // namespace allranks

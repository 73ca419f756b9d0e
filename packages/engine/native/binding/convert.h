// Values on their way between JavaScript and the engine. Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <algorithm>
#include <cstring>
#include <memory>
#include <vector>

#include "platform.h"
#include "wire/failure.h"

namespace allranks {

Napi::Object ToJs(Napi::Env env, const Failure& failure);

// An integer from 0 to `limit` - 1, or a RangeError that names `what`.
uint64_t IntegerBelow(const Napi::Value& value, uint64_t limit, const char* what);

// Milliseconds, which may be Infinity.
Time DurationOf(const Napi::Value& value);

template <typename T>
T FromBytes(const Napi::Value& value, const char* what) {
  const auto bytes = value.As<Napi::Uint8Array>();
  if (bytes.ByteLength() != sizeof(T))
    throw Napi::TypeError::New(value.Env(), std::string(what) + " has the wrong length");
  T result;
  std::memcpy(&result, bytes.Data(), sizeof result);
  return result;
}

// JavaScript holds engine objects as externals that own a T. The TypeScript that calls the addon never lets
// them out, and its types keep their kinds apart.
template <typename T>
Napi::Value NewHandle(Napi::Env env, T held) {
  return Napi::External<T>::New(env, new T(std::move(held)), [](Napi::BasicEnv, T* gone) { delete gone; });
}

template <typename T>
T& Held(const Napi::Value& handle) {
  return *handle.As<Napi::External<T>>().Data();
}

}  // namespace allranks

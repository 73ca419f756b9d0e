#include "binding/arrays.h"

namespace allranks {

napi_value Arrays::BufferOf(napi_value view, size_t* offset) const {
  napi_value buffer = nullptr;
  if (napi_get_typedarray_info(env_, view, nullptr, nullptr, nullptr, &buffer, offset) != napi_ok &&
      napi_get_dataview_info(env_, view, nullptr, nullptr, &buffer, offset) != napi_ok) {
    throw Napi::TypeError::New(env_, "Expected a typed array");
  }
  return buffer;
}

void Arrays::Read(napi_value view, allranks_memory& memory) const {
  // Unlike the call for typed arrays, this one gives bytes, and so works for types newer than Node-API 9.
  if (napi_get_buffer_info(env_, view, &memory.data, &memory.size) != napi_ok) {
    throw Napi::TypeError::New(env_, "Expected a typed array");
  }
  if (identify_.IsEmpty() || memory.size == 0) return;
  size_t offset = 0;
  const Napi::Object buffer(env_, BufferOf(view, &offset));
  memory.array = static_cast<uint64_t>(identify_.Call({buffer}).As<Napi::Number>().Int64Value());
  memory.array_data = static_cast<uint8_t*>(memory.data) - offset;
  memory.array_size = static_cast<size_t>(buffer.Get("byteLength").As<Napi::Number>().Int64Value());
}

std::shared_ptr<void> Arrays::Pin(napi_value view) const {
  const napi_value buffer = BufferOf(view, nullptr);
  if (stores_.work()) return stores_.Hold(buffer);
  return std::make_shared<Napi::ObjectReference>(Napi::Persistent(Napi::Object(env_, buffer)));
}

}  // namespace allranks

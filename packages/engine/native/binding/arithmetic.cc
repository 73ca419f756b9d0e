// The reduction kernels, for callers that move the bytes themselves. They need no running engine.
#include "binding/exports.h"
#include "kernels/kernels.h"

namespace allranks {
namespace {

const KernelSet& FastestKernels() {
  static const KernelSet& set = *SupportedKernels().front();
  return set;
}

size_t PositionBelow(const Napi::Value& value, size_t limit) {
  const size_t position = value.As<Napi::Number>().Uint32Value();
  if (position >= limit) throw Napi::TypeError::New(value.Env(), "Unknown element type or operation");
  return position;
}

struct Elements {
  Elements(const Napi::Value& value, size_t type) {
    size_t bytes = 0;
    if (napi_get_buffer_info(value.Env(), value, &data, &bytes) != napi_ok)
      throw Napi::TypeError::New(value.Env(), "Expected a typed array");
    const size_t size = ElementSize(static_cast<ElementType>(type));
    if (bytes % size != 0) throw Napi::RangeError::New(value.Env(), "An array must hold whole elements");
    count = bytes / size;
  }

  void* data = nullptr;
  size_t count = 0;
};

void CombineArrays(const Napi::CallbackInfo& info) {
  const size_t type = PositionBelow(info[0], kElementTypeCount);
  const CombineKernel kernel = FastestKernels().combine[type][PositionBelow(info[1], kCombinerCount)];
  if (kernel == nullptr) throw Napi::TypeError::New(info.Env(), "The operation has no meaning for this type");
  const Elements target(info[2], type);
  const Elements operand(info[3], type);
  if (target.count != operand.count)
    throw Napi::RangeError::New(info.Env(), "The arrays must be equally long");
  if (target.count > 0) kernel(target.data, target.data, operand.data, target.count);
}

void DivideArray(const Napi::CallbackInfo& info) {
  const size_t type = PositionBelow(info[0], kElementTypeCount);
  const Elements target(info[1], type);
  const double divisor = info[2].As<Napi::Number>().DoubleValue();
  if (target.count > 0) FastestKernels().divide[type](target.data, target.data, divisor, target.count);
}

}  // namespace

void ExportArithmetic(Napi::Object exports) {
  exports.Set("combine", Napi::Function::New<CombineArrays>(exports.Env(), "combine"));
  exports.Set("divide", Napi::Function::New<DivideArray>(exports.Env(), "divide"));
}

}  // namespace allranks

// The arithmetic of reductions. Every instruction set gives the same bits: see `Combiner` in @allranks/core.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

namespace allranks {

// Numbered as ELEMENT_TYPES and COMBINERS in @allranks/core.
enum class ElementType : uint8_t {
  kInt8,
  kUint8,
  kInt16,
  kUint16,
  kInt32,
  kUint32,
  kInt64,
  kUint64,
  kFloat16,
  kBfloat16,
  kFloat32,
  kFloat64,
  kComplex64,
  kComplex128,
};
enum class Combiner : uint8_t { kSum, kProduct, kMin, kMax, kBand, kBor, kBxor };
inline constexpr size_t kElementTypeCount = 14;
inline constexpr size_t kCombinerCount = 7;
inline constexpr size_t kLargestElement = 16;

constexpr size_t ElementSize(ElementType type) {
  constexpr size_t kSizes[kElementTypeCount] = {1, 1, 2, 2, 4, 4, 8, 8, 2, 2, 4, 8, 8, 16};
  return kSizes[static_cast<size_t>(type)];
}

// Pointers need no alignment. `target` is the same as an input or disjoint from it. Counts are in elements.
using CombineKernel = void (*)(void* target, const void* left, const void* right, size_t count);
using ScaleKernel = void (*)(void* target, const void* source, double scalar, size_t count);

struct KernelSet {
  std::string_view name;  // "avx512", "avx2", "neon" or "baseline"
  // Null where the combination has no meaning: bitwise on floats, order on complex numbers.
  CombineKernel combine[kElementTypeCount][kCombinerCount];
  // Floats: the scalar is first rounded to the type that they are computed in (float32 up to 32 bits), and
  // both parts of a complex number are scaled. Integers: the scalar is a safe integer; a product wraps, and
  // a quotient, by a positive divisor, rounds toward zero.
  ScaleKernel multiply[kElementTypeCount];
  ScaleKernel divide[kElementTypeCount];
};

// The sets that this processor can run, fastest first. From any thread.
std::vector<const KernelSet*> SupportedKernels();

}  // namespace allranks

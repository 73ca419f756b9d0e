// Builds the kernels of one instruction set from a description of it:
//
//   struct Isa {
//     static constexpr size_t kRegisterSize;  // in bytes; 0 for no vectors
//     static constexpr bool kHasWordBlend;    // one instruction mixes the 16-bit lanes of two registers
//     Widen<N> and Narrow<N>                  // float16 conversions, as in SoftwareFloat16
//     AnyNan(a, b, c, d)                      // whether four registers of floats hold a NaN
//     SubtractToZero(a, b)                    // saturating, on unsigned 16-bit lanes
//   };
#pragma once

#include "formats.h"
#include "kernels.h"
#include "operations.h"
#include "vectors.h"

namespace allranks {
namespace {

template <size_t N, class Format, class Operation, class... Sources>
ALLRANKS_INLINE void MapAll(const Operation& operation, size_t count, std::byte* target, Sources... sources) {
  const size_t size = count * Format::kSize;
  size_t at = 0;
  if constexpr (N > 1) {
    constexpr size_t kStep = N * Format::kSize;
    if constexpr (Format::kBatch > 1) {
      constexpr size_t kBatchSize = Format::kBatch * kStep;
      for (const size_t stop = size - size % kBatchSize; at < stop; at += kBatchSize) {
        if (Format::template MapBatch<N>(operation, target + at, sources + at...)) [[likely]]
          continue;
        for (size_t part = at; part < at + kBatchSize; part += kStep)
          Format::template Map<N>(operation, target + part, sources + part...);
      }
    }
    for (const size_t stop = size - size % kStep; at < stop; at += kStep) {
      Format::template Map<N>(operation, target + at, sources + at...);
    }
  }
  for (; at < size; at += Format::kSize) Format::template Map<1>(operation, target + at, sources + at...);
}

// kParts is 2 for complex numbers, whose parts are added and scaled on their own.
template <class Isa, class Format, class Operation, size_t kParts = 1>
void Combine(void* target, const void* left, const void* right, size_t count) {
  MapAll<Isa::kRegisterSize / Format::kWorkingSize, Format>(
      Operation{}, count * kParts, static_cast<std::byte*>(target), static_cast<const std::byte*>(left),
      static_cast<const std::byte*>(right));
}

template <size_t N, class Format, template <class> class Operation, size_t kParts = 1>
void Scale(void* target, const void* source, double scalar, size_t count) {
  MapAll<N, Format>(Operation<typename Format::Computed>(scalar), count * kParts,
                    static_cast<std::byte*>(target), static_cast<const std::byte*>(source));
}

template <class Isa, class T>
void MultiplyComplex(void* target, const void* left, const void* right, size_t count) {
  auto* const to = static_cast<std::byte*>(target);
  const auto* const first = static_cast<const std::byte*>(left);
  const auto* const second = static_cast<const std::byte*>(right);
  const size_t size = count * 2 * sizeof(T);
  size_t at = 0;
  if constexpr (Isa::kRegisterSize > 0) {
    for (; size - at >= Isa::kRegisterSize; at += Isa::kRegisterSize) {
      Plain<T>::template Map<Isa::kRegisterSize / sizeof(T)>(ComplexProduct{}, to + at, first + at,
                                                             second + at);
    }
  }
  for (; at < size; at += 2 * sizeof(T)) {
    const T a = Load<T>(first + at), b = Load<T>(first + at + sizeof(T));
    const T c = Load<T>(second + at), d = Load<T>(second + at + sizeof(T));
    Store(to + at, CanonicalNan<T, 1>(a * c - b * d));
    Store(to + at + sizeof(T), CanonicalNan<T, 1>(a * d + b * c));
  }
}

template <class Isa>
class SetMaker {
 public:
  static consteval KernelSet Make(std::string_view name) {
    KernelSet set{name, {}, {}, {}};
    AddInteger<int8_t>(set, ElementType::kInt8);
    AddInteger<uint8_t>(set, ElementType::kUint8);
    AddInteger<int16_t>(set, ElementType::kInt16);
    AddInteger<uint16_t>(set, ElementType::kUint16);
    AddInteger<int32_t>(set, ElementType::kInt32);
    AddInteger<uint32_t>(set, ElementType::kUint32);
    AddInteger<int64_t>(set, ElementType::kInt64);
    AddInteger<uint64_t>(set, ElementType::kUint64);
    AddFloat<Float16<Isa>>(set, ElementType::kFloat16);
    AddFloat<Bfloat16<Isa>>(set, ElementType::kBfloat16);
    AddFloat<Plain<float>>(set, ElementType::kFloat32);
    AddFloat<Plain<double>>(set, ElementType::kFloat64);
    AddComplex<float>(set, ElementType::kComplex64);
    AddComplex<double>(set, ElementType::kComplex128);
    return set;
  }

 private:
  static constexpr CombineKernel& Entry(KernelSet& set, ElementType type, Combiner combiner) {
    return set.combine[static_cast<size_t>(type)][static_cast<size_t>(combiner)];
  }

  // Only order and division depend on the sign. The rest is done unsigned, where it wraps.
  template <class T>
  static constexpr void AddInteger(KernelSet& set, ElementType type) {
    using Unsigned = Plain<std::make_unsigned_t<T>>;
    Entry(set, type, Combiner::kSum) = Combine<Isa, Unsigned, Sum>;
    Entry(set, type, Combiner::kProduct) = Combine<Isa, Unsigned, Product>;
    Entry(set, type, Combiner::kMin) = Combine<Isa, Plain<T>, Extreme<true>>;
    Entry(set, type, Combiner::kMax) = Combine<Isa, Plain<T>, Extreme<false>>;
    Entry(set, type, Combiner::kBand) = Combine<Isa, Unsigned, And>;
    Entry(set, type, Combiner::kBor) = Combine<Isa, Unsigned, Or>;
    Entry(set, type, Combiner::kBxor) = Combine<Isa, Unsigned, Xor>;
    constexpr size_t kDivideWidth =
        sizeof(T) == 8 ? 1 : Isa::kRegisterSize / sizeof(typename Divide<T>::Exact);
    set.multiply[static_cast<size_t>(type)] = Scale<Isa::kRegisterSize / sizeof(T), Unsigned, Multiply>;
    set.divide[static_cast<size_t>(type)] = Scale<kDivideWidth, Plain<T>, Divide>;
  }

  template <class Format>
  static constexpr void AddFloat(KernelSet& set, ElementType type) {
    Entry(set, type, Combiner::kSum) = Combine<Isa, Format, Sum>;
    Entry(set, type, Combiner::kProduct) = Combine<Isa, Format, Product>;
    Entry(set, type, Combiner::kMin) = Combine<Isa, Format, Extreme<true>>;
    Entry(set, type, Combiner::kMax) = Combine<Isa, Format, Extreme<false>>;
    AddFloatScaling<Format, 1>(set, type);
  }

  template <class T>
  static constexpr void AddComplex(KernelSet& set, ElementType type) {
    Entry(set, type, Combiner::kSum) = Combine<Isa, Plain<T>, Sum, 2>;
    Entry(set, type, Combiner::kProduct) = MultiplyComplex<Isa, T>;
    AddFloatScaling<Plain<T>, 2>(set, type);
  }

  template <class Format, size_t kParts>
  static constexpr void AddFloatScaling(KernelSet& set, ElementType type) {
    constexpr size_t kWidth = Isa::kRegisterSize / Format::kWorkingSize;
    set.multiply[static_cast<size_t>(type)] = Scale<kWidth, Format, Multiply, kParts>;
    set.divide[static_cast<size_t>(type)] = Scale<kWidth, Format, Divide, kParts>;
  }
};

}  // namespace
}  // namespace allranks

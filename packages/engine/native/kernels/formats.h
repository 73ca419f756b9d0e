// How each element type is read, computed in and written back. `Map<N>` applies an operation to N elements.
// It loads before it stores, so the target may be one of the sources.
//
// The 16-bit floats are bound by arithmetic, not by memory, so they also have `MapBatch<N>` for kBatch times
// as many elements. It looks for NaN once, and if there is one it writes nothing and gives false.
#pragma once

#include "vectors.h"

namespace allranks {
namespace {

template <class T, size_t N>
ALLRANKS_INLINE Vector<T, N> CanonicalNan(Vector<T, N> value) {
  constexpr auto kNan = static_cast<BitsOf<T>>(sizeof(T) == 4 ? 0x7fc00000u : 0x7ff8000000000000u);
  return value != value ? Reinterpret<Vector<T, N>>(Broadcast<Vector<BitsOf<T>, N>>(kNan)) : value;
}

// The types that the processor computes in as they are.
template <class T>
struct Plain {
  using Computed = T;
  static constexpr size_t kSize = sizeof(T);
  static constexpr size_t kWorkingSize = sizeof(T);
  static constexpr size_t kBatch = 1;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    const auto result = operation.template Apply<T, N>(Load<Vector<T, N>>(sources)...);
    if constexpr (std::is_floating_point_v<T>) {
      Store(target, CanonicalNan<T, N>(result));
    } else {
      Store(target, result);
    }
  }
};

// float16 conversions for processors that have none.
struct SoftwareFloat16 {
  template <size_t N>
  static ALLRANKS_INLINE Vector<float, N> Widen(Vector<uint16_t, N> half) {
    using Bits = Vector<int32_t, N>;
    using Floats = Vector<float, N>;
    const Bits bits = Convert<Bits>(half);
    const Bits magnitude = bits & 0x7fff;
    const Bits normal = (magnitude << 13) + (112 << 23);
    const Bits special = (magnitude << 13) | 0x7f800000;
    const Bits subnormal = Reinterpret<Bits>(Convert<Floats>(magnitude) * 0x1p-24f);
    const Bits wide = magnitude < 0x0400 ? subnormal : magnitude < 0x7c00 ? normal : special;
    return Reinterpret<Floats>(wide | ((bits & 0x8000) << 16));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<uint16_t, N> Narrow(Vector<float, N> value) {
    using Bits = Vector<int32_t, N>;
    const Bits bits = Reinterpret<Bits>(value);
    const Bits magnitude = bits & 0x7fffffff;
    const Bits normal = (magnitude - (112 << 23) + 0x0fff + ((magnitude >> 13) & 1)) >> 13;
    // Floats just above 0.5 are 2^-24 apart, as subnormal halves are, so the addition does the rounding.
    const Bits subnormal = Reinterpret<Bits>(Reinterpret<Vector<float, N>>(magnitude) + 0.5f) - 0x3f000000;
    const Bits special = magnitude > 0x7f800000 ? Broadcast<Bits>(0x7e00) : Broadcast<Bits>(0x7c00);
    const Bits half = magnitude < 0x38800000 ? subnormal : magnitude < 0x47800000 ? normal : special;
    return Convert<Vector<uint16_t, N>>(half | ((bits >> 16) & 0x8000));
  }
};

template <class Isa>
struct Float16 {
  using Computed = float;
  static constexpr size_t kSize = 2;
  static constexpr size_t kWorkingSize = 4;
  static constexpr size_t kBatch = 4;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    Put<N>(target, CanonicalNan<float, N>(Compute<N>(operation, sources...)));
  }

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE bool MapBatch(const Operation& operation, std::byte* target, Sources... sources) {
    constexpr size_t kStep = N * kSize;
    const auto a = Compute<N>(operation, sources...);
    const auto b = Compute<N>(operation, sources + kStep...);
    const auto c = Compute<N>(operation, sources + 2 * kStep...);
    const auto d = Compute<N>(operation, sources + 3 * kStep...);
    if (Isa::AnyNan(a, b, c, d)) [[unlikely]]
      return false;
    Put<N>(target, a);
    Put<N>(target + kStep, b);
    Put<N>(target + 2 * kStep, c);
    Put<N>(target + 3 * kStep, d);
    return true;
  }

 private:
  template <size_t N>
  using Conversions = std::conditional_t<N == 1, SoftwareFloat16, Isa>;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE Vector<float, N> Compute(const Operation& operation, Sources... sources) {
    return operation.template Apply<float, N>(
        Conversions<N>::template Widen<N>(Load<Vector<uint16_t, N>>(sources))...);
  }

  template <size_t N>
  static ALLRANKS_INLINE void Put(std::byte* target, Vector<float, N> value) {
    Store(target, Conversions<N>::template Narrow<N>(value));
  }
};

// A bfloat16 is the upper half of a float32. A register of them is computed as its even and its odd elements,
// which moves nothing between lanes, and is rounded once, in 16-bit lanes.
template <class Isa>
struct Bfloat16 {
  using Computed = float;
  static constexpr size_t kSize = 2;
  static constexpr size_t kWorkingSize = 2;
  static constexpr size_t kBatch = 2;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    if constexpr (N == 1) {
      const auto bits = Reinterpret<uint32_t>(CanonicalNan<float, 1>(operation.template Apply<float, 1>(
          Reinterpret<float>(uint32_t{Load<uint16_t>(sources)} << 16)...)));
      Store(target, static_cast<uint16_t>((bits + 0x7fff + (bits >> 16 & 1)) >> 16));
    } else {
      Put<N>(target, CanonicalNan<float, N / 2>(Even<N>(operation, sources...)),
             CanonicalNan<float, N / 2>(Odd<N>(operation, sources...)));
    }
  }

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE bool MapBatch(const Operation& operation, std::byte* target, Sources... sources) {
    constexpr size_t kStep = N * kSize;
    const auto a = Even<N>(operation, sources...);
    const auto b = Odd<N>(operation, sources...);
    const auto c = Even<N>(operation, sources + kStep...);
    const auto d = Odd<N>(operation, sources + kStep...);
    if (Isa::AnyNan(a, b, c, d)) [[unlikely]]
      return false;
    Put<N>(target, a, b);
    Put<N>(target + kStep, c, d);
    return true;
  }

 private:
  template <size_t N>
  using Pairs = Vector<uint32_t, N / 2>;
  template <size_t N>
  using Floats = Vector<float, N / 2>;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE Floats<N> Even(const Operation& operation, Sources... sources) {
    return operation.template Apply<float, N / 2>(Reinterpret<Floats<N>>(Load<Pairs<N>>(sources) << 16)...);
  }

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE Floats<N> Odd(const Operation& operation, Sources... sources) {
    return operation.template Apply<float, N / 2>(
        Reinterpret<Floats<N>>(Load<Pairs<N>>(sources) & 0xffff0000u)...);
  }

  // The lower halves of `lower` with the upper halves of `upper`.
  template <size_t N>
  static ALLRANKS_INLINE Vector<uint16_t, N> Blend(Pairs<N> lower, Pairs<N> upper) {
    using Words = Vector<uint16_t, N>;
    if constexpr (Isa::kHasWordBlend) {
      return Shuffle<Alternate, uint16_t>(Reinterpret<Words>(lower), Reinterpret<Words>(upper),
                                          std::make_index_sequence<N>());
    } else {
      return Reinterpret<Words>((lower & 0x0000ffffu) | (upper & 0xffff0000u));
    }
  }

  template <size_t N>
  static ALLRANKS_INLINE void Put(std::byte* target, Floats<N> even, Floats<N> odd) {
    const auto kept = Blend<N>(Reinterpret<Pairs<N>>(even) >> 16, Reinterpret<Pairs<N>>(odd));
    const auto dropped = Blend<N>(Reinterpret<Pairs<N>>(even), Reinterpret<Pairs<N>>(odd) << 16);
    // Up from a half, which the top bit shows. An even number must have more than a half dropped.
    Store(target, kept + (Isa::SubtractToZero(dropped, ~kept & 1) >> 15));
  }
};

}  // namespace
}  // namespace allranks

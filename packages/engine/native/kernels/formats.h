// How each element type is read, computed in and written back. `Map<N>` applies an operation to N elements.
// It loads before it stores, so the target may be one of the sources.
#pragma once

#include "lanes.h"

namespace allranks {
namespace {

template <class T, size_t N>
ALLRANKS_INLINE Lanes<T, N> CanonicalNan(Lanes<T, N> value) {
  constexpr auto kNan = static_cast<BitsOf<T>>(sizeof(T) == 4 ? 0x7fc00000u : 0x7ff8000000000000u);
  return value != value ? Reinterpret<Lanes<T, N>>(Broadcast<Lanes<BitsOf<T>, N>>(kNan)) : value;
}

// The types that the processor computes in as they are.
template <class T>
struct Plain {
  using Computed = T;
  static constexpr size_t kSize = sizeof(T);
  static constexpr size_t kLaneSize = sizeof(T);

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    const auto result = operation.template Apply<T, N>(Load<Lanes<T, N>>(sources)...);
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
  static ALLRANKS_INLINE Lanes<float, N> Widen(Lanes<uint16_t, N> half) {
    using Bits = Lanes<int32_t, N>;
    using Floats = Lanes<float, N>;
    const Bits bits = Convert<Bits>(half);
    const Bits magnitude = bits & 0x7fff;
    const Bits normal = (magnitude << 13) + (112 << 23);
    const Bits special = (magnitude << 13) | 0x7f800000;
    const Bits subnormal = Reinterpret<Bits>(Convert<Floats>(magnitude) * 0x1p-24f);
    const Bits wide = magnitude < 0x0400 ? subnormal : magnitude < 0x7c00 ? normal : special;
    return Reinterpret<Floats>(wide | ((bits & 0x8000) << 16));
  }

  template <size_t N>
  static ALLRANKS_INLINE Lanes<uint16_t, N> Narrow(Lanes<float, N> value) {
    using Bits = Lanes<int32_t, N>;
    const Bits bits = Reinterpret<Bits>(value);
    const Bits magnitude = bits & 0x7fffffff;
    const Bits normal = (magnitude - (112 << 23) + 0x0fff + ((magnitude >> 13) & 1)) >> 13;
    // Floats just above 0.5 are 2^-24 apart, as subnormal halves are, so the addition does the rounding.
    const Bits subnormal = Reinterpret<Bits>(Reinterpret<Lanes<float, N>>(magnitude) + 0.5f) - 0x3f000000;
    const Bits special = magnitude > 0x7f800000 ? Broadcast<Bits>(0x7e00) : Broadcast<Bits>(0x7c00);
    const Bits half = magnitude < 0x38800000 ? subnormal : magnitude < 0x47800000 ? normal : special;
    return Convert<Lanes<uint16_t, N>>(half | ((bits >> 16) & 0x8000));
  }
};

// `Conversions` has Widen and Narrow for one lane and for a full register of floats.
template <class Conversions>
struct Float16 {
  using Computed = float;
  static constexpr size_t kSize = 2;
  static constexpr size_t kLaneSize = 4;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    using Chosen = std::conditional_t<N == 1, SoftwareFloat16, Conversions>;
    const auto result =
        operation.template Apply<float, N>(Chosen::template Widen<N>(Load<Lanes<uint16_t, N>>(sources))...);
    Store(target, Chosen::template Narrow<N>(CanonicalNan<float, N>(result)));
  }
};

// A bfloat16 is the upper half of a float32. A register of them is computed as its even and its odd elements,
// which moves nothing between lanes, and is rounded once, in 16-bit lanes.
template <bool kHasWordBlend>
struct Bfloat16 {
  using Computed = float;
  static constexpr size_t kSize = 2;
  static constexpr size_t kLaneSize = 2;

  template <size_t N, class Operation, class... Sources>
  static ALLRANKS_INLINE void Map(const Operation& operation, std::byte* target, Sources... sources) {
    if constexpr (N == 1) {
      const auto bits = Reinterpret<uint32_t>(
          operation.template Apply<float, 1>(Reinterpret<float>(uint32_t{Load<uint16_t>(sources)} << 16)...));
      Store(target, Round<1>(static_cast<int16_t>(bits >> 16), static_cast<int16_t>(bits)));
    } else {
      using Pairs = Lanes<uint32_t, N / 2>;
      using Floats = Lanes<float, N / 2>;
      const auto even = Reinterpret<Pairs>(
          operation.template Apply<float, N / 2>(Reinterpret<Floats>(Load<Pairs>(sources) << 16)...));
      const auto odd = Reinterpret<Pairs>(
          operation.template Apply<float, N / 2>(Reinterpret<Floats>(Load<Pairs>(sources) & 0xffff0000u)...));
      Store(target, Round<N>(Blend<N>(even >> 16, odd), Blend<N>(even, odd << 16)));
    }
  }

 private:
  // The lower halves of `lower` with the upper halves of `upper`.
  template <size_t N>
  static ALLRANKS_INLINE Lanes<int16_t, N> Blend(Lanes<uint32_t, N / 2> lower, Lanes<uint32_t, N / 2> upper) {
    using Words = Lanes<int16_t, N>;
    if constexpr (kHasWordBlend) {
      return Shuffle<Alternate, uint16_t>(Reinterpret<Words>(lower), Reinterpret<Words>(upper),
                                          std::make_index_sequence<N>());
    } else {
      return Reinterpret<Words>((lower & 0x0000ffffu) | (upper & 0xffff0000u));
    }
  }

  // Every NaN shows in `kept`: it came from a bfloat16, or from arithmetic, which sets the quiet bit.
  template <size_t N>
  static ALLRANKS_INLINE Lanes<uint16_t, N> Round(Lanes<int16_t, N> kept, Lanes<int16_t, N> dropped) {
    using Result = Lanes<uint16_t, N>;
    // Up from more than a half, or from a half to even. Flipping the top bit makes that a signed comparison.
    const auto up = ((dropped | (kept & 1)) ^ INT16_MIN) > 0;
    Result rounded = Reinterpret<Result>(kept);
    if constexpr (N == 1) {
      rounded += up;
    } else {
      rounded -= Reinterpret<Result>(up);
    }
    return (kept & 0x7fff) > 0x7f80 ? Broadcast<Result>(uint16_t{0x7fc0}) : rounded;
  }
};

}  // namespace
}  // namespace allranks

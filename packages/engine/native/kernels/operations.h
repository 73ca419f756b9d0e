// The arithmetic itself, on N lanes of T. A NaN may come out in any form: the format makes it canonical.
#pragma once

#include "vectors.h"

namespace allranks {
namespace {

struct Sum {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    return static_cast<V>(left + right);
  }
};

struct Product {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    if constexpr (N == 1 && sizeof(T) < sizeof(unsigned)) {
      // Promoted to int, the product could overflow.
      return static_cast<V>(unsigned{left} * right);
    } else {
      return left * right;
    }
  }
};

template <bool kLeast>
struct Extreme {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    if constexpr (std::is_integral_v<T>) {
      return Pick(left, right);
    } else {
      // The two orders disagree only on zeros of both signs and on NaN. `or` keeps a NaN and the minus sign,
      // and flipping the sign where they disagree turns that -0 into +0.
      using Bits = Vector<BitsOf<T>, N>;
      constexpr BitsOf<T> kSign = BitsOf<T>{1} << (8 * sizeof(T) - 1);
      const auto one = Reinterpret<Bits>(Pick(left, right));
      const auto other = Reinterpret<Bits>(Pick(right, left));
      return Reinterpret<V>(kLeast ? one | other : (one | other) ^ ((one ^ other) & kSign));
    }
  }

 private:
  template <class V>
  static ALLRANKS_INLINE V Pick(V left, V right) {
    if constexpr (kLeast) {
      return left < right ? left : right;
    } else {
      return left > right ? left : right;
    }
  }
};

struct And {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    return static_cast<V>(left & right);
  }
};

struct Or {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    return static_cast<V>(left | right);
  }
};

struct Xor {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    return static_cast<V>(left ^ right);
  }
};

// (a + bi)(c + di) on lanes that hold real and imaginary parts in turn.
struct ComplexProduct {
  template <class T, size_t N, class V>
  static ALLRANKS_INLINE V Apply(V left, V right) {
    constexpr std::make_index_sequence<N> kWidth;
    const V ac_ad = Shuffle<Real, BitsOf<T>>(left, left, kWidth) * right;
    const V bd_bc =
        Shuffle<Imaginary, BitsOf<T>>(left, left, kWidth) * Shuffle<Swap, BitsOf<T>>(right, right, kWidth);
    return Shuffle<Alternate, BitsOf<T>>(ac_ad - bd_bc, ac_ad + bd_bc, kWidth);
  }

 private:
  struct Real {
    static constexpr unsigned From(unsigned lane, unsigned) { return lane & ~1u; }
  };
  struct Imaginary {
    static constexpr unsigned From(unsigned lane, unsigned) { return lane | 1u; }
  };
  struct Swap {
    static constexpr unsigned From(unsigned lane, unsigned) { return lane ^ 1u; }
  };
};

template <class T>
struct Multiply {
  explicit Multiply(double scalar) {
    if constexpr (std::is_integral_v<T>) {
      factor = static_cast<T>(static_cast<int64_t>(scalar));
    } else {
      factor = static_cast<T>(scalar);
    }
  }

  template <class, size_t N, class V>
  ALLRANKS_INLINE V Apply(V value) const {
    return Product::Apply<T, N>(value, Broadcast<V>(factor));
  }

  T factor;
};

// Processors have no vector division of integers. Up to 32 bits it is done in a float that holds the dividend
// with bits to spare, where a quotient that is not whole never rounds to a whole number.
template <class T>
struct Divide {
  using Exact = std::conditional_t<std::is_floating_point_v<T> || sizeof(T) == 8, T,
                                   std::conditional_t<sizeof(T) == 4, double, float>>;

  explicit Divide(double scalar) : divisor(static_cast<Exact>(scalar)) {}

  template <class, size_t N, class V>
  ALLRANKS_INLINE V Apply(V value) const {
    if constexpr (std::is_same_v<T, Exact>) {
      return value / divisor;
    } else {
      using Whole = Vector<std::conditional_t<sizeof(T) == 4, T, int32_t>, N>;
      return Convert<V>(Convert<Whole>(Convert<Vector<Exact, N>>(Convert<Whole>(value)) / divisor));
    }
  }

  Exact divisor;
};

}  // namespace
}  // namespace allranks

// What the kernels must give, one element at a time, written from the definitions and sharing no code with
// them. Floats are decoded and rounded with ldexp and nearbyint, and integers are computed in 128 bits.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "kernels.h"

namespace reference {

using allranks::Combiner;

// A real number, or one part of a complex one. Values travel as their bits.
struct Number {
  int bits;
  bool is_signed;
  int fraction_bits;  // 0 for integers

  bool IsFloat() const { return fraction_bits > 0; }
  uint64_t Mask() const { return ~uint64_t{0} >> (64 - bits); }
  uint64_t Sign() const { return uint64_t{1} << (bits - 1); }
  uint64_t One() const { return uint64_t{1} << fraction_bits; }
  uint64_t Infinity() const { return Sign() - One(); }
  int Bias() const { return (1 << (bits - fraction_bits - 2)) - 1; }

  __int128 Integer(uint64_t value) const {
    return is_signed && (value & Sign()) != 0 ? __int128{value} - 2 * __int128{Sign()} : __int128{value};
  }

  double Decode(uint64_t value) const {
    const uint64_t magnitude = value & ~Sign();
    if (magnitude > Infinity()) return NAN;
    const int exponent = static_cast<int>(magnitude >> fraction_bits);
    const auto significand = static_cast<double>(magnitude % One() + (exponent > 0 ? One() : 0));
    const double size = magnitude == Infinity()
                            ? INFINITY
                            : std::ldexp(significand, std::max(exponent, 1) - Bias() - fraction_bits);
    return magnitude == value ? size : -size;
  }

  // Rounds to the type that the arithmetic is done in. One operation on floats, done in a double and then
  // rounded, gives what it gives in float32.
  double Computed(double value) const { return bits == 64 ? value : static_cast<float>(value); }

  uint64_t Encode(double value) const {
    if (std::isnan(value)) return Infinity() + One() / 2;
    const uint64_t sign = std::signbit(value) ? Sign() : 0;
    const double size = std::fabs(Computed(value));
    if (size == 0) return sign;
    if (std::isinf(size)) return sign + Infinity();
    const int exponent = std::max(std::ilogb(size), 1 - Bias());
    const auto significand =
        static_cast<uint64_t>(std::nearbyint(std::ldexp(size, fraction_bits - exponent)));
    return sign + std::min((exponent + Bias() - 1) * One() + significand, Infinity());
  }
};

inline uint64_t CombineFloats(const Number& number, Combiner combiner, double left, double right) {
  if (combiner == Combiner::kSum) return number.Encode(left + right);
  if (combiner == Combiner::kProduct) return number.Encode(left * right);
  if (std::isnan(left) || std::isnan(right)) return number.Encode(NAN);
  const bool left_is_less = left == right ? std::signbit(left) : left < right;
  return number.Encode(left_is_less == (combiner == Combiner::kMin) ? left : right);
}

inline uint64_t Combine(const Number& number, Combiner combiner, uint64_t left, uint64_t right) {
  if (number.IsFloat()) return CombineFloats(number, combiner, number.Decode(left), number.Decode(right));
  switch (combiner) {
    case Combiner::kSum:
      return (left + right) & number.Mask();
    case Combiner::kProduct:
      return (left * right) & number.Mask();
    case Combiner::kMin:
      return number.Integer(left) < number.Integer(right) ? left : right;
    case Combiner::kMax:
      return number.Integer(left) < number.Integer(right) ? right : left;
    case Combiner::kBand:
      return left & right;
    case Combiner::kBor:
      return left | right;
    case Combiner::kBxor:
      return left ^ right;
  }
  return 0;
}

inline void MultiplyComplex(const Number& part, const uint64_t* left, const uint64_t* right,
                            uint64_t* result) {
  const auto product = [&](int i, int j) {
    return part.Computed(part.Decode(left[i]) * part.Decode(right[j]));
  };
  result[0] = part.Encode(product(0, 0) - product(1, 1));
  result[1] = part.Encode(product(0, 1) + product(1, 0));
}

inline uint64_t Scale(const Number& number, bool divide, uint64_t value, double scalar) {
  if (number.IsFloat()) {
    const double rounded = number.Computed(scalar);
    return number.Encode(divide ? number.Decode(value) / rounded : number.Decode(value) * rounded);
  }
  const __int128 whole = static_cast<int64_t>(scalar);
  return static_cast<uint64_t>(divide ? number.Integer(value) / whole : number.Integer(value) * whole) &
         number.Mask();
}

}  // namespace reference

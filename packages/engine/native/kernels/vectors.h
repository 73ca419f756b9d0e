// Vectors of any width, in which a single lane is a plain scalar: one template then serves both the body and
// the tail of a loop, which is what keeps their bits the same.
//
// This header and those built on it are compiled once for each instruction set. All that they define has
// internal linkage, and they call no inline function of the standard library: the linker keeps one copy of
// such a function, and that could be the one with instructions that the processor lacks.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#if defined(_MSC_VER)
#define ALLRANKS_INLINE __forceinline
#else
#define ALLRANKS_INLINE inline __attribute__((always_inline))
#endif

namespace allranks {
namespace {

template <class T, size_t N>
struct VectorOf {
#if !defined(_MSC_VER)
  typedef T Type __attribute__((vector_size(sizeof(T) * N)));
#endif
};
template <class T>
struct VectorOf<T, 1> {
  using Type = T;
};
template <class T, size_t N>
using Vector = typename VectorOf<T, N>::Type;

// The unsigned integer as wide as a float.
template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>;

template <class V>
ALLRANKS_INLINE V Load(const std::byte* source) {
  V value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <class V>
ALLRANKS_INLINE void Store(std::byte* target, V value) {
  std::memcpy(target, &value, sizeof value);
}

template <class To, class From>
ALLRANKS_INLINE To Reinterpret(From value) {
  return __builtin_bit_cast(To, value);
}

template <class To, class From>
ALLRANKS_INLINE To Convert(From value) {
  if constexpr (std::is_arithmetic_v<From>) {
    return static_cast<To>(value);
  } else {
    return __builtin_convertvector(value, To);
  }
}

// Subtracting zero keeps the sign of a zero, as adding it would not.
template <class V, class T>
ALLRANKS_INLINE V Broadcast(T value) {
  return static_cast<V>(value - V{});
}

// Lane i of the result is lane `Pattern::From(i, N)` of `first` followed by `second`.
template <class Pattern, class Index, class V, size_t... I>
ALLRANKS_INLINE V Shuffle(V first, V second, std::index_sequence<I...>) {
#if defined(__clang__)
  return __builtin_shufflevector(first, second, Pattern::From(I, sizeof...(I))...);
#else
  return __builtin_shuffle(first, second, Vector<Index, sizeof...(I)>{Pattern::From(I, sizeof...(I))...});
#endif
}

// The pattern that takes even lanes from the first vector and odd ones from the second.
struct Alternate {
  static constexpr unsigned From(unsigned lane, unsigned count) {
    return lane % 2 == 0 ? lane : count + lane;
  }
};

}  // namespace
}  // namespace allranks

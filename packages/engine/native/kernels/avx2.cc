// Compiled with AVX2 and F16C.
#include <immintrin.h>

#include "make-set.h"
#include "sets.h"

namespace allranks {
namespace {

struct Avx2 {
  static constexpr size_t kRegisterSize = 32;
  static constexpr bool kHasWordBlend = true;

  using Floats = Vector<float, 8>;
  using Words = Vector<uint16_t, 16>;

  static ALLRANKS_INLINE bool AnyNan(Floats a, Floats b, Floats c, Floats d) {
    return _mm256_movemask_ps(
               _mm256_or_ps(_mm256_cmp_ps(a, b, _CMP_UNORD_Q), _mm256_cmp_ps(c, d, _CMP_UNORD_Q))) != 0;
  }

  static ALLRANKS_INLINE Words SubtractToZero(Words a, Words b) {
    return Reinterpret<Words>(_mm256_subs_epu16(Reinterpret<__m256i>(a), Reinterpret<__m256i>(b)));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<float, N> Widen(Vector<uint16_t, N> half) {
    return _mm256_cvtph_ps(Reinterpret<__m128i>(half));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<uint16_t, N> Narrow(Vector<float, N> value) {
    __m128i half = _mm256_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT);
    // Keeps the conversion and the store apart: on Zen 3 the instruction that does both is slower.
    asm("" : "+x"(half));
    return Reinterpret<Vector<uint16_t, N>>(half);
  }
};

}  // namespace

constinit const KernelSet kAvx2Kernels = SetMaker<Avx2>::Make("avx2");

}  // namespace allranks

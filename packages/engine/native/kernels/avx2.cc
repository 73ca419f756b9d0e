// Compiled with AVX2 and F16C.
#include <immintrin.h>

#include "make-set.h"
#include "sets.h"

namespace allranks {
namespace {

struct Avx2 {
  static constexpr size_t kRegisterSize = 32;
  static constexpr bool kHasWordBlend = true;

  template <size_t N>
  static ALLRANKS_INLINE Lanes<float, N> Widen(Lanes<uint16_t, N> half) {
    return _mm256_cvtph_ps(Reinterpret<__m128i>(half));
  }

  template <size_t N>
  static ALLRANKS_INLINE Lanes<uint16_t, N> Narrow(Lanes<float, N> value) {
    return Reinterpret<Lanes<uint16_t, N>>(_mm256_cvtps_ph(value, _MM_FROUND_TO_NEAREST_INT));
  }
};

}  // namespace

constinit const KernelSet kAvx2Kernels = SetMaker<Avx2>::Make("avx2");

}  // namespace allranks

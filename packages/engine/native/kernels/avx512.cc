// Compiled with AVX-512 F, BW, DQ and VL. The conversions have a full mask because GCC 12 warns of an
// uninitialised value inside the plain ones.
#include <immintrin.h>

#include "make-set.h"
#include "sets.h"

namespace allranks {
namespace {

struct Avx512 {
  static constexpr size_t kRegisterSize = 64;
  static constexpr bool kHasWordBlend = true;

  using Floats = Vector<float, 16>;
  using Words = Vector<uint16_t, 32>;

  static ALLRANKS_INLINE bool AnyNan(Floats a, Floats b, Floats c, Floats d) {
    return (_mm512_cmp_ps_mask(a, b, _CMP_UNORD_Q) | _mm512_cmp_ps_mask(c, d, _CMP_UNORD_Q)) != 0;
  }

  static ALLRANKS_INLINE Words SubtractToZero(Words a, Words b) {
    return Reinterpret<Words>(_mm512_subs_epu16(Reinterpret<__m512i>(a), Reinterpret<__m512i>(b)));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<float, N> Widen(Vector<uint16_t, N> half) {
    return _mm512_maskz_cvtph_ps(0xffff, Reinterpret<__m256i>(half));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<uint16_t, N> Narrow(Vector<float, N> value) {
    return Reinterpret<Vector<uint16_t, N>>(_mm512_maskz_cvtps_ph(0xffff, value, _MM_FROUND_TO_NEAREST_INT));
  }
};

}  // namespace

constinit const KernelSet kAvx512Kernels = SetMaker<Avx512>::Make("avx512");

}  // namespace allranks

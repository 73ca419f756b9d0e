// What every processor of the architecture can run: SSE2 on x86-64, and elsewhere one element at a time.
#include "make-set.h"
#include "sets.h"

#if defined(ALLRANKS_KERNELS_X86)
#include <emmintrin.h>
#endif

namespace allranks {
namespace {

struct Baseline : SoftwareFloat16 {
#if defined(ALLRANKS_KERNELS_X86)
  static constexpr size_t kRegisterSize = 16;
  static constexpr bool kHasWordBlend = false;

  using Floats = Vector<float, 4>;
  using Words = Vector<uint16_t, 8>;

  static ALLRANKS_INLINE bool AnyNan(Floats a, Floats b, Floats c, Floats d) {
    return _mm_movemask_ps(_mm_or_ps(_mm_cmpunord_ps(a, b), _mm_cmpunord_ps(c, d))) != 0;
  }

  static ALLRANKS_INLINE Words SubtractToZero(Words a, Words b) {
    return Reinterpret<Words>(_mm_subs_epu16(Reinterpret<__m128i>(a), Reinterpret<__m128i>(b)));
  }
#else
  static constexpr size_t kRegisterSize = 0;
#endif
};

}  // namespace

constinit const KernelSet kBaselineKernels = SetMaker<Baseline>::Make("baseline");

}  // namespace allranks

// Every arm64 processor has NEON and its float16 conversions. Empty on other architectures.
#include "sets.h"

#if defined(ALLRANKS_KERNELS_NEON)
#include <arm_neon.h>

#include "make-set.h"

namespace allranks {
namespace {

struct Neon {
  static constexpr size_t kRegisterSize = 16;
  static constexpr bool kHasWordBlend = false;

  using Floats = Vector<float, 4>;
  using Words = Vector<uint16_t, 8>;

  static ALLRANKS_INLINE bool AnyNan(Floats a, Floats b, Floats c, Floats d) {
    const float largest = vmaxvq_f32(vmaxq_f32(vmaxq_f32(a, b), vmaxq_f32(c, d)));
    return largest != largest;
  }

  static ALLRANKS_INLINE Words SubtractToZero(Words a, Words b) { return vqsubq_u16(a, b); }

  template <size_t N>
  static ALLRANKS_INLINE Vector<float, N> Widen(Vector<uint16_t, N> half) {
    return Reinterpret<Vector<float, N>>(vcvt_f32_f16(Reinterpret<float16x4_t>(half)));
  }

  template <size_t N>
  static ALLRANKS_INLINE Vector<uint16_t, N> Narrow(Vector<float, N> value) {
    return Reinterpret<Vector<uint16_t, N>>(vcvt_f16_f32(Reinterpret<float32x4_t>(value)));
  }
};

}  // namespace

constinit const KernelSet kNeonKernels = SetMaker<Neon>::Make("neon");

}  // namespace allranks
#endif

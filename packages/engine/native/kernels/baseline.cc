// What every processor of the architecture can run: SSE2 on x86-64, and elsewhere one element at a time.
#include "make-set.h"
#include "sets.h"

namespace allranks {
namespace {

struct Baseline : SoftwareFloat16 {
#if defined(ALLRANKS_KERNELS_X86)
  static constexpr size_t kRegisterSize = 16;
#else
  static constexpr size_t kRegisterSize = 0;
#endif
  static constexpr bool kHasWordBlend = false;
};

}  // namespace

constinit const KernelSet kBaselineKernels = SetMaker<Baseline>::Make("baseline");

}  // namespace allranks

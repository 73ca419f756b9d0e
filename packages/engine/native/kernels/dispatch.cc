#include "kernels.h"
#include "sets.h"

#if defined(ALLRANKS_KERNELS_X86)
#include <cpuid.h>
#endif

namespace allranks {

std::vector<const KernelSet*> SupportedKernels() {
  std::vector<const KernelSet*> sets;
#if defined(ALLRANKS_KERNELS_X86)
  // The builtin also checks that the system saves the wide registers, but older compilers' lacks F16C.
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  const bool f16c = __get_cpuid(1, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_F16C) != 0;
  const bool avx2 = f16c && __builtin_cpu_supports("avx2");
  const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  if (avx512) sets.push_back(&kAvx512Kernels);
  if (avx2) sets.push_back(&kAvx2Kernels);
#elif defined(ALLRANKS_KERNELS_NEON)
  sets.push_back(&kNeonKernels);
#endif
  sets.push_back(&kBaselineKernels);
  return sets;
}

}  // namespace allranks

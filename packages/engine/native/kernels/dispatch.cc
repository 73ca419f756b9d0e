#include "kernels.h"
#include "sets.h"

#if defined(ALLRANKS_KERNELS_X86)
#include "allranks/kit/cpu.h"
#endif

namespace allranks {

std::vector<const KernelSet*> SupportedKernels() {
  std::vector<const KernelSet*> sets;
#if defined(ALLRANKS_KERNELS_X86)
  const kit::CpuFeatures cpu = kit::read_cpu_features();
  if (cpu.avx512) sets.push_back(&kAvx512Kernels);
  if (cpu.avx2) sets.push_back(&kAvx2Kernels);
#elif defined(ALLRANKS_KERNELS_NEON)
  sets.push_back(&kNeonKernels);
#endif
  sets.push_back(&kBaselineKernels);
  return sets;
}

}  // namespace allranks

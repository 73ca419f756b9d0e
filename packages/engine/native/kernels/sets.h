// The kernel sets of this build. Each is constant data, so naming one runs none of its instructions.
#pragma once

#include "kernels.h"

#if defined(__x86_64__) && !defined(_MSC_VER)
#define ALLRANKS_KERNELS_X86 1
#elif defined(__aarch64__) && !defined(_MSC_VER)
#define ALLRANKS_KERNELS_NEON 1
#endif

namespace allranks {

extern const KernelSet kBaselineKernels;
#if defined(ALLRANKS_KERNELS_X86)
extern const KernelSet kAvx2Kernels;
extern const KernelSet kAvx512Kernels;
#elif defined(ALLRANKS_KERNELS_NEON)
extern const KernelSet kNeonKernels;
#endif

}  // namespace allranks

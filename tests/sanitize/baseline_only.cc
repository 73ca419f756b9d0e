// Takes the place of kernels/dispatch.cc in the sanitized addons.
#include "kernels/sets.h"

std::vector<const allranks::KernelSet*> allranks::SupportedKernels() { return {&kBaselineKernels}; }

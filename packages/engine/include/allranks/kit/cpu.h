// What an x86-64 processor can do. __builtin_cpu_supports needs a run-time library that not every toolchain
// has.
#pragma once

#include <cpuid.h>

namespace allranks::kit {

// Each is true only if the system also saves the registers.
struct CpuFeatures {
  bool avx = false;
  bool avx2 = false;    // with F16C
  bool avx512 = false;  // F, BW, DQ and VL
};

// This takes microseconds in a virtual machine, so keep the result.
inline CpuFeatures read_cpu_features() noexcept {
  const auto has = [](unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; };
  unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
  if (__get_cpuid(1, &eax, &ebx, &ecx, &edx) == 0 || !has(ecx, bit_OSXSAVE | bit_AVX)) return {};
  const bool f16c = has(ecx, bit_F16C);
  // Bits 1 and 2 stand for the registers of AVX, and 5 to 7 for those of AVX-512.
  unsigned saved = 0;
  asm volatile("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));
  CpuFeatures cpu;
  cpu.avx = has(saved, 0x06);
  cpu.avx2 = cpu.avx && f16c && __get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx) != 0 && has(ebx, bit_AVX2);
  cpu.avx512 =
      cpu.avx2 && has(saved, 0xe0) && has(ebx, bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL);
  return cpu;
}

}  // namespace allranks::kit

# Defines `allranks_kernels`, the static library behind kernels.h.
include(CheckCXXSourceCompiles)

add_library(allranks_kernels STATIC "${CMAKE_CURRENT_LIST_DIR}/dispatch.cc" "${CMAKE_CURRENT_LIST_DIR}/baseline.cc")
set_target_properties(allranks_kernels PROPERTIES
  POSITION_INDEPENDENT_CODE ON
  CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(allranks_kernels PRIVATE "${CMAKE_CURRENT_LIST_DIR}/../../include")

# MSVC has no vector extensions, and gets the baseline, one element at a time.
if(NOT MSVC)
  # A fused multiply-add would change the bits. The kernels are vectorised by hand, and GCC's vectoriser fuses
  # complex products even when contraction is off.
  target_compile_options(allranks_kernels PRIVATE
    -Wall -Wextra -O2 -ffp-contract=off -fno-tree-vectorize -fno-tree-slp-vectorize)

  # The compiler is asked, because CMAKE_SYSTEM_PROCESSOR names the wrong processor in some cross builds.
  check_cxx_source_compiles("int main() { return __x86_64__; }" ALLRANKS_X86_64)
  if(ALLRANKS_X86_64)
    target_sources(allranks_kernels PRIVATE "${CMAKE_CURRENT_LIST_DIR}/avx2.cc" "${CMAKE_CURRENT_LIST_DIR}/avx512.cc")
    set_source_files_properties("${CMAKE_CURRENT_LIST_DIR}/avx2.cc" PROPERTIES COMPILE_OPTIONS "-mavx2;-mf16c")
    set_source_files_properties("${CMAKE_CURRENT_LIST_DIR}/avx512.cc" PROPERTIES
      COMPILE_OPTIONS "-mavx512f;-mavx512bw;-mavx512dq;-mavx512vl;-mf16c")
    # zig names each feature that its target lacks, and that one then has to be asked for too.
    if(ALLRANKS_ZIG_TARGET)
      set_property(SOURCE "${CMAKE_CURRENT_LIST_DIR}/avx512.cc" APPEND PROPERTY COMPILE_OPTIONS -mevex512)
    endif()
    if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
      # GCC for Windows spills wide registers with aligned moves to a stack that it has not aligned.
      target_compile_options(allranks_kernels PRIVATE -Wa,-muse-unaligned-vector-move)
    endif()
  else()
    target_sources(allranks_kernels PRIVATE "${CMAKE_CURRENT_LIST_DIR}/neon.cc")
  endif()
endif()

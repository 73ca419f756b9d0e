# What tools/sanitize builds, with clang: the engine, its binding and the links, once for each sanitizer.
# Each is compiled once as a unit, and that object serves the stress test, the addons and the fuzzers alike.
cmake_minimum_required(VERSION 3.18)
project(allranks_sanitized CXX)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
# Instrumented code compiles several times faster without optimisation, and no access is optimised away.
add_compile_options(-O0 -gline-tables-only -fno-omit-frame-pointer -Wall -Wextra -Wno-missing-field-initializers)

get_filename_component(packages ../../packages ABSOLUTE)
set(engine "${packages}/engine")
set(rig "${engine}/test/native")
include("${engine}/cmake/allranks.cmake")
include("${engine}/native/engine.cmake")
include_directories(${ALLRANKS_ENGINE_INCLUDES} "${rig}")

# The kernels have tests of their own and are slow to compile, so the addons get one set, not instrumented.
set_target_properties(allranks_kernels PROPERTIES EXCLUDE_FROM_ALL ON)
add_library(baseline_kernels OBJECT "${engine}/native/kernels/baseline.cc" baseline_only.cc)
target_compile_options(baseline_kernels PRIVATE -g0 -ffp-contract=off)

# The check of virtual pointers needs type information, which V8's objects lack.
set(asan_flags -fsanitize=address,undefined -fno-sanitize=vptr -fno-sanitize-recover=all)
set(tsan_flags -fsanitize=thread)
set(coverage_flags -fsanitize-coverage=inline-8bit-counters,pc-table)
option(THOROUGH_FUZZING "Optimise, and show the fuzzer what is compared" OFF)
if(THOROUGH_FUZZING)
  add_compile_options(-O1)
  list(APPEND coverage_flags -fsanitize-coverage=trace-cmp)
endif()

function(sanitize target sanitizer)
  target_compile_options(${target} PRIVATE ${${sanitizer}_flags})
  target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(${target} PRIVATE ${${sanitizer}_flags})
  allranks_use_node_libraries(${target})
  set_target_properties(${target} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${sanitizer} RUNTIME_OUTPUT_DIRECTORY ${sanitizer})
endfunction()

function(add_sanitized_addon name sanitizer)
  add_library(${name}_addon_${sanitizer} MODULE ${ARGN})
  sanitize(${name}_addon_${sanitizer} ${sanitizer})
  set_target_properties(${name}_addon_${sanitizer} PROPERTIES PREFIX "" OUTPUT_NAME ${name} SUFFIX .node)
endfunction()

file(GLOB binding CONFIGURE_DEPENDS "${engine}/native/binding/*.cc")
foreach(sanitizer asan tsan)
  add_library(engine_${sanitizer} OBJECT ${ALLRANKS_ENGINE_SOURCES})
  sanitize(engine_${sanitizer} ${sanitizer})

  add_sanitized_addon(engine ${sanitizer} ${binding})
  target_link_libraries(engine_addon_${sanitizer} PRIVATE engine_${sanitizer} baseline_kernels)
  target_include_directories(engine_addon_${sanitizer} SYSTEM PRIVATE "${engine}/node_modules/node-addon-api")
  target_compile_definitions(engine_addon_${sanitizer} PRIVATE NAPI_CPP_EXCEPTIONS
                             NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS NAPI_VERSION=9 NAPI_DISABLE_DEPRECATED)

  foreach(link tcp shm tls uv)
    file(GLOB sources CONFIGURE_DEPENDS "${packages}/transport-${link}/native/*.cc")
    add_library(${link}_${sanitizer} OBJECT ${sources})
    sanitize(${link}_${sanitizer} ${sanitizer})
    add_sanitized_addon(${link} ${sanitizer} $<TARGET_OBJECTS:${link}_${sanitizer}>)
  endforeach()

  add_library(rig_${sanitizer} OBJECT "${rig}/memory_link.cc" "${rig}/plans.cc" "${rig}/script.cc")
  sanitize(rig_${sanitizer} ${sanitizer})
  target_compile_options(rig_${sanitizer} PRIVATE -O1)
  add_executable(stress_${sanitizer} "${rig}/rank.cc" addon_link.cc stress.cc)
  sanitize(stress_${sanitizer} ${sanitizer})
  target_link_libraries(stress_${sanitizer} PRIVATE engine_${sanitizer} rig_${sanitizer} Threads::Threads ${CMAKE_DL_LIBS})
  set_target_properties(stress_${sanitizer} PROPERTIES OUTPUT_NAME stress ENABLE_EXPORTS ON)
  add_dependencies(stress_${sanitizer} tcp_addon_${sanitizer} shm_addon_${sanitizer} tls_addon_${sanitizer})
endforeach()
target_sources(shm_addon_tsan PRIVATE seen_mremap.cc)
target_link_options(shm_addon_tsan PRIVATE -Wl,--wrap=mremap)

# All fuzz targets are in one program, because that compiles fastest. Each package adds its own.
add_executable(fuzz addon_link.cc)
sanitize(fuzz asan)
# The links' targets skip the set-up of a connection, and for that reach into its private parts.
target_compile_options(fuzz PRIVATE ${coverage_flags} -fno-access-control)
# Each link brings its addon's entry point, which nothing calls here.
target_link_options(fuzz PRIVATE -fsanitize=fuzzer -Wl,--allow-multiple-definition)
file(GLOB fuzzed CONFIGURE_DEPENDS RELATIVE "${packages}" "${packages}/*/fuzz/CMakeLists.txt")
foreach(list ${fuzzed})
  get_filename_component(folder "${list}" DIRECTORY)
  add_subdirectory("${packages}/${folder}" "${folder}")
endforeach()

cmake_minimum_required(VERSION 3.16)
project(allranks_shm_test CXX)

include(../../native/sources.cmake)

add_executable(cases main.cc guards.cc loans.cc memory.cc single-copy.cc stream.cc ${SHM_SOURCES})
set_target_properties(cases PROPERTIES
  CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(cases PRIVATE ../../native ../../node_modules/@allranks/engine/include)
target_compile_options(cases PRIVATE
  -Wall -Wextra -Wno-missing-field-initializers -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(cases PRIVATE -fsanitize=address,undefined -pthread)

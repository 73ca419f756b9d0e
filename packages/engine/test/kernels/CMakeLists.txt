cmake_minimum_required(VERSION 3.16)
project(allranks_kernels_test CXX)

include(../../native/kernels/kernels.cmake)

add_executable(compare compare.cc)
set_target_properties(compare PROPERTIES CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON)
target_include_directories(compare PRIVATE ../../native/kernels)
target_compile_options(compare PRIVATE -Wall -Wextra -O1 -ffp-contract=off)
target_link_libraries(compare PRIVATE allranks_kernels)

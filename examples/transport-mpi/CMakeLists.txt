cmake_minimum_required(VERSION 3.15)
project(allranks_mpi C CXX)

execute_process(
  COMMAND node -p "require('node:path').dirname(require.resolve('@allranks/engine/package.json'))"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

find_package(MPI QUIET COMPONENTS C)
if(NOT MPI_C_FOUND OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(NOTICE "Skipping the mpi transport: it needs Linux and MPI's headers (Debian: libopenmpi-dev).")
  return()
endif()

allranks_add_addon(mpi native/addon.cc)
target_link_libraries(mpi PRIVATE MPI::MPI_C)
target_compile_definitions(mpi PRIVATE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
# MPI ends when the process does, so the addon must stay loaded after a worker thread that loaded it.
target_link_options(mpi PRIVATE LINKER:-z,nodelete)

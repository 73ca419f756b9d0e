cmake_minimum_required(VERSION 3.16)
project(allranks_shm C CXX)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                  OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
  include("${engine}/cmake/allranks.cmake")
  include(native/sources.cmake)
  allranks_add_addon(shm native/addon.cc ${SHM_SOURCES})
  # As one unit, so that the path of a send is inlined from the table down to the ring.
  set_target_properties(shm PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endif()

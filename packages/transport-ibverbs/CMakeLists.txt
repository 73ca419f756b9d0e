cmake_minimum_required(VERSION 3.15)
project(allranks_ibverbs CXX)
execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

# Only the headers are needed: the library is loaded at run time. A result in the cache may be out of date.
unset(VERBS_INCLUDE_DIR CACHE)
find_path(VERBS_INCLUDE_DIR infiniband/verbs.h)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND VERBS_INCLUDE_DIR)
  allranks_add_addon(ibverbs
    native/addon.cc native/connection.cc native/control.cc native/library.cc native/link.cc native/port.cc
    native/queue_pair.cc native/registry.cc native/stream.cc native/table.cc native/transfers.cc
    native/windows.cc)
  # The files share most of their headers, so as one unit they compile several times faster.
  set_target_properties(ibverbs PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(ibverbs SYSTEM PRIVATE "${VERBS_INCLUDE_DIR}")
  target_link_libraries(ibverbs PRIVATE ${CMAKE_DL_LIBS})
else()
  message(NOTICE "Skipping the ibverbs transport: it needs Linux and infiniband/verbs.h (libibverbs-dev).")
endif()

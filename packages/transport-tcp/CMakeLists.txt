cmake_minimum_required(VERSION 3.15)
project(allranks_tcp CXX)
execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

# It needs epoll. Elsewhere nothing is built, and the transport says that it is not available.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  allranks_add_addon(tcp native/addon.cc)
endif()

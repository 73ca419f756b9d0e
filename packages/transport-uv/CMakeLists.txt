cmake_minimum_required(VERSION 3.15)
project(allranks_uv CXX)
execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

allranks_add_addon(uv native/addon.cc native/link.cc native/stream.cc)
allranks_use_node_libraries(uv)
if(WIN32)
  target_compile_definitions(uv PRIVATE NOMINMAX USING_UV_SHARED)
  target_link_libraries(uv PRIVATE ws2_32)
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  # A runtime that lacks one of libuv's symbols then fails to load the addon, and does not crash later.
  target_link_options(uv PRIVATE -Wl,-z,now)
endif()

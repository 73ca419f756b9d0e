cmake_minimum_required(VERSION 3.15)
project(allranks_tls CXX)
execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

# It needs epoll. Elsewhere nothing is built, and the transport says that it is not available.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  allranks_add_addon(tls native/addon.cc native/credentials.cc native/handshake.cc
                     native/record_cipher.cc native/session.cc)
  allranks_use_node_libraries(tls)
  # A runtime that lacks one of OpenSSL's symbols then fails to load the addon, and does not crash later.
  target_link_options(tls PRIVATE -Wl,-z,now)
endif()

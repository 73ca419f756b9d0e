cmake_minimum_required(VERSION 3.15)
project(allranks_tcp CXX)
include(node_modules/@allranks/engine/cmake/allranks.cmake)

# It needs epoll. Elsewhere nothing is built, and the transport says that it is not available.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  allranks_add_addon(tcp native/addon.cc)
endif()

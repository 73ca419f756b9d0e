# The engine without its Node binding, so that it also builds alone, under sanitizers and fuzzers.
include("${CMAKE_CURRENT_LIST_DIR}/kernels/kernels.cmake")
file(GLOB ALLRANKS_ENGINE_SOURCES CONFIGURE_DEPENDS
     "${CMAKE_CURRENT_LIST_DIR}/platform.cc"
     "${CMAKE_CURRENT_LIST_DIR}/connect/*.cc" "${CMAKE_CURRENT_LIST_DIR}/channels/*.cc"
     "${CMAKE_CURRENT_LIST_DIR}/links/*.cc" "${CMAKE_CURRENT_LIST_DIR}/pairs/*.cc"
     "${CMAKE_CURRENT_LIST_DIR}/progress/*.cc" "${CMAKE_CURRENT_LIST_DIR}/wire/*.cc")
set(ALLRANKS_ENGINE_INCLUDES "${CMAKE_CURRENT_LIST_DIR}" "${CMAKE_CURRENT_LIST_DIR}/../include")
find_package(Threads REQUIRED)
set(ALLRANKS_ENGINE_LIBRARIES allranks_kernels Threads::Threads ${CMAKE_DL_LIBS})

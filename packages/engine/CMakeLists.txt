cmake_minimum_required(VERSION 3.18)
project(allranks_engine CXX)
include(cmake/allranks.cmake)
include(native/engine.cmake)

file(GLOB binding CONFIGURE_DEPENDS native/binding/*.cc)
allranks_add_addon(engine ${ALLRANKS_ENGINE_SOURCES} ${binding})
target_include_directories(engine PRIVATE ${ALLRANKS_ENGINE_INCLUDES})
target_link_libraries(engine PRIVATE ${ALLRANKS_ENGINE_LIBRARIES})
# The second: node-addon-api allocates too. The third: a worker that is being terminated cannot throw.
# Neither must end the process.
target_compile_definitions(engine PRIVATE NAPI_CPP_EXCEPTIONS NODE_ADDON_API_CPP_EXCEPTIONS_ALL
                           NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS
                           NAPI_VERSION=9 NAPI_DISABLE_DEPRECATED)
# Two large units build several times faster than thirty small ones, and the hot path inlines across files.
set_target_properties(engine PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${ALLRANKS_ENGINE_SOURCES} PROPERTIES UNITY_GROUP engine)
set_source_files_properties(${binding} PROPERTIES UNITY_GROUP binding)
set_source_files_properties(native/platform.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

cmake_minimum_required(VERSION 3.15)
project(allranks_cli C)
# Other systems have process groups, which Node can make and signal.
if(NOT WIN32)
  return()
endif()
execute_process(COMMAND node -p "path.dirname(require.resolve('@allranks/engine/package.json'))"
                WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
                OUTPUT_VARIABLE engine OUTPUT_STRIP_TRAILING_WHITESPACE)
include("${engine}/cmake/allranks.cmake")

allranks_add_addon(job native/job.c)

# Builds an allranks addon under cmake-js. A transport includes this file from @allranks/engine and calls
#   allranks_add_addon(<name> <sources>...)
# which gives build/Release/<name>.node.
get_filename_component(ALLRANKS_INCLUDE_DIR "${CMAKE_CURRENT_LIST_DIR}/../include" REALPATH)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

function(allranks_add_addon name)
  add_library(${name} SHARED ${ARGN} ${CMAKE_JS_SRC})
  # Hidden, because an exported global would collide with those of libc and Node.
  set_target_properties(${name} PROPERTIES
    PREFIX "" SUFFIX ".node"
    CXX_STANDARD 20 CXX_STANDARD_REQUIRED ON
    C_VISIBILITY_PRESET hidden CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_include_directories(${name} PRIVATE "${ALLRANKS_INCLUDE_DIR}")
  target_include_directories(${name} SYSTEM PRIVATE ${CMAKE_JS_INC})
  target_link_libraries(${name} PRIVATE ${CMAKE_JS_LIB})
  if(MSVC)
    if(CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
      execute_process(COMMAND ${CMAKE_AR} /def:${CMAKE_JS_NODELIB_DEF} /out:${CMAKE_JS_NODELIB_TARGET}
                      ${CMAKE_STATIC_LINKER_FLAGS})
    endif()
  else()
    target_compile_options(${name} PRIVATE -Wall -Wextra -Wno-missing-field-initializers)
  endif()
endfunction()

# Fetches the headers that were published with the running Node. Those for Windows come without them.
function(allranks_download_node_headers result)
  execute_process(COMMAND node -p "process.release.headersUrl ?? ''"
                  OUTPUT_VARIABLE url OUTPUT_STRIP_TRAILING_WHITESPACE)
  set(folder "${CMAKE_BINARY_DIR}/node-headers")
  file(DOWNLOAD "${url}" "${folder}/headers.tar.gz" STATUS ignored TLS_VERIFY ON INACTIVITY_TIMEOUT 30)
  execute_process(COMMAND "${CMAKE_COMMAND}" -E tar xf headers.tar.gz WORKING_DIRECTORY "${folder}" ERROR_QUIET)
  file(GLOB found "${folder}/*/include/node")
  set(${result} "${found}" PARENT_SCOPE)
endfunction()

# Adds the headers of the OpenSSL and libuv inside Node, whose symbols Node exports to addons.
function(allranks_use_node_libraries name)
  execute_process(COMMAND node -p "require('node:path').resolve(process.execPath, '../../include/node')"
                  OUTPUT_VARIABLE beside_node OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_path(ALLRANKS_NODE_INCLUDE_DIR uv.h
            HINTS "$ENV{npm_config_nodedir}/include/node" "${beside_node}" PATH_SUFFIXES node)
  if(NOT ALLRANKS_NODE_INCLUDE_DIR AND WIN32)
    allranks_download_node_headers(downloaded)
    find_path(ALLRANKS_NODE_INCLUDE_DIR uv.h HINTS "${downloaded}")
  endif()
  if(NOT ALLRANKS_NODE_INCLUDE_DIR)
    message(FATAL_ERROR "Node's headers are not in ${beside_node}. "
                        "Install them, or set npm_config_nodedir to the folder that holds include/node.")
  endif()
  target_include_directories(${name} SYSTEM PRIVATE "${ALLRANKS_NODE_INCLUDE_DIR}")

  # The import library that cmake-js asks for has only Node-API.
  if(MSVC AND CMAKE_JS_NODELIB_DEF AND CMAKE_JS_NODELIB_TARGET)
    file(READ "${ALLRANKS_NODE_INCLUDE_DIR}/uv.h" header)
    string(REGEX MATCHALL "uv_[a-z0-9_]+\\(" calls "${header}")
    string(REPLACE "(" "" calls "${calls}")
    list(REMOVE_DUPLICATES calls)
    list(JOIN calls "\n" calls)
    file(READ "${CMAKE_JS_NODELIB_DEF}" node_api)
    set(definitions "${CMAKE_CURRENT_BINARY_DIR}/node.def")
    file(WRITE "${definitions}" "${node_api}\n${calls}\n")
    execute_process(COMMAND ${CMAKE_AR} /def:${definitions} /out:${CMAKE_JS_NODELIB_TARGET}
                    ${CMAKE_STATIC_LINKER_FLAGS})
  endif()
endfunction()

# Builds for the platform ALLRANKS_ZIG_TARGET with the zig at ALLRANKS_ZIG.
list(APPEND CMAKE_TRY_COMPILE_PLATFORM_VARIABLES ALLRANKS_ZIG ALLRANKS_ZIG_TARGET)
string(REGEX MATCH "^[^-]+" CMAKE_SYSTEM_PROCESSOR "${ALLRANKS_ZIG_TARGET}")

# A flag that differed in CMake's own trials would make zig compile its C++ library a second time.
foreach(language IN ITEMS "C;cc" "CXX;c++")
  list(POP_FRONT language name driver)
  set(CMAKE_${name}_COMPILER "${ALLRANKS_ZIG}" ${driver} -target ${ALLRANKS_ZIG_TARGET} -O2 -s -fPIC)
  # The system's archiver cannot index the objects of other systems.
  set(CMAKE_${name}_ARCHIVE_CREATE "\"${ALLRANKS_ZIG}\" ar qcs <TARGET> <OBJECTS>")
  set(CMAKE_${name}_ARCHIVE_FINISH "")
endforeach()

if(ALLRANKS_ZIG_TARGET MATCHES "-windows")
  set(CMAKE_SYSTEM_NAME Windows)
elseif(ALLRANKS_ZIG_TARGET MATCHES "-macos")
  set(CMAKE_SYSTEM_NAME Darwin)
  # Node's functions are found when the addon is loaded.
  set(CMAKE_SHARED_LINKER_FLAGS_INIT "-undefined dynamic_lookup")
else()
  set(CMAKE_SYSTEM_NAME Linux)
  # The C++ library is linked in. Exported, its operators new and delete would be mixed up with Node's.
  set(CMAKE_SHARED_LINKER_FLAGS_INIT "-Wl,--version-script,${CMAKE_CURRENT_LIST_DIR}/exports.map")
endif()

# Part of the project in ../test/native. All targets are in one program, because that compiles fastest.
add_executable(fuzz main.cc bench.cc frames.cc handshake.cc shm_ring.cc tls_records.cc verbs_records.cc
               "${packages}/transport-ibverbs/native/control.cc")
sanitize(fuzz asan)
target_include_directories(fuzz PRIVATE "${packages}")
# The links' targets skip the set-up of a connection, and for that reach into its private parts.
target_compile_options(fuzz PRIVATE ${coverage_flags} -fno-access-control)
# Each link brings its addon's entry point, which nothing calls here.
target_link_options(fuzz PRIVATE -fsanitize=fuzzer -Wl,--allow-multiple-definition)
target_link_libraries(fuzz PRIVATE engine_asan rig_asan shm_asan tls_asan -l:libssl.so.3 -l:libcrypto.so.3)
set_target_properties(fuzz PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/asan")
foreach(fuzzed engine_asan shm_asan tls_asan)
  target_compile_options(${fuzzed} PRIVATE ${coverage_flags})
endforeach()

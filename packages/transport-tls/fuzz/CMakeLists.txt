# Part of the project in tests/sanitize.
target_sources(fuzz PRIVATE records.cc)
target_link_libraries(fuzz PRIVATE tls_asan -l:libssl.so.3 -l:libcrypto.so.3)
target_compile_options(tls_asan PRIVATE ${coverage_flags})

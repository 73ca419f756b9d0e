# Part of the project in tests/sanitize.
target_sources(fuzz PRIVATE ring.cc)
target_link_libraries(fuzz PRIVATE shm_asan)
target_compile_options(shm_asan PRIVATE ${coverage_flags})

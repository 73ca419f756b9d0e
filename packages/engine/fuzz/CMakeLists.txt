# Part of the project in tests/sanitize.
target_sources(fuzz PRIVATE main.cc bench.cc frames.cc handshake.cc stripes.cc)
target_include_directories(fuzz PRIVATE .)
target_link_libraries(fuzz PRIVATE engine_asan rig_asan)
target_compile_options(engine_asan PRIVATE ${coverage_flags})

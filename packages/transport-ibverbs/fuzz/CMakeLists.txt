# Part of the project in tests/sanitize.
target_sources(fuzz PRIVATE records.cc ../native/control.cc)

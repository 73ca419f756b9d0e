# The link, which knows nothing of Node: the addon and the stand-alone test both build these.
set(SHM_SOURCES arena.cc connection.cc link.cc ring-writer.cc segment.cc single-copy.cc socket.cc table.cc)
list(TRANSFORM SHM_SOURCES PREPEND "${CMAKE_CURRENT_LIST_DIR}/")

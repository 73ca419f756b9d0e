// Takes the place of mremap in the shm addon under TSan, which sees only mmap. It would otherwise hold
// whatever another thread last did at the new address against the mapping that has moved there.
#include <sys/mman.h>

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap chooses these names.
extern "C" void* __real_mremap(void* start, size_t size, size_t wanted, int flags, ...);

extern "C" void* __wrap_mremap(void* start, size_t size, size_t wanted, int flags, ...) {
  void* const place = mmap(nullptr, wanted, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return place == MAP_FAILED ? place : __real_mremap(start, size, wanted, flags | MREMAP_FIXED, place);
}
// NOLINTEND(bugprone-reserved-identifier)

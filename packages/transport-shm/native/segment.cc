#include "segment.h"

#include <fcntl.h>
#include <linux/magic.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/vfs.h>

#include "failure.h"

namespace allranks::shm {

Descriptor NewSealedFile(const char* label, uint64_t size) {
  Descriptor memory(memfd_create(label, MFD_CLOEXEC | MFD_ALLOW_SEALING));
  if (!memory || ftruncate(memory.get(), static_cast<off_t>(size)) != 0 ||
      fcntl(memory.get(), F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW | F_SEAL_SEAL) != 0) {
    throw SystemFailure("make shared memory", ALLRANKS_REJECTED);
  }
  return memory;
}

void CheckSealedFile(const Descriptor& memory, uint64_t size) {
  // The seal is read first: only then is the size final. Huge pages can run out at the first touch.
  const int seals = fcntl(memory.get(), F_GET_SEALS);
  struct stat file;
  struct statfs system;
  if (seals < 0 || (seals & F_SEAL_SHRINK) == 0 || fstat(memory.get(), &file) != 0 ||
      file.st_size != static_cast<off_t>(size) || fstatfs(memory.get(), &system) != 0 ||
      system.f_type != TMPFS_MAGIC) {
    throw Failure{ALLRANKS_REJECTED, "the peer's memory is not a sealed memfd of the right size"};
  }
}

Segment::Segment(const Descriptor& memory) {
  CheckSealedFile(memory, sizeof(Layout));
  void* const address = mmap(nullptr, sizeof(Layout), PROT_READ | PROT_WRITE, MAP_SHARED, memory.get(), 0);
  if (address == MAP_FAILED) throw SystemFailure("map shared memory", ALLRANKS_REJECTED);
  layout_ = static_cast<Layout*>(address);
  // Advice only. A huge page or a core dump would fill in the pages that were never used.
  for (const int advice : {MADV_DONTFORK, MADV_NOHUGEPAGE, MADV_DONTDUMP})
    madvise(address, sizeof(Layout), advice);
}

Segment::~Segment() { munmap(layout_, sizeof(Layout)); }

}  // namespace allranks::shm

// Loaded ahead of libc, this makes a rank's system fail it. preload.ts builds it and sets the switches.
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <memory>
#include <new>

extern "C" void* __libc_malloc(size_t size);
extern "C" void* __libc_calloc(size_t count, size_t size);

namespace {

enum Fault { kNone, kThreadMemory, kCallerMemory, kThreads, kNoBackingStores, kIdleBackingStores };

// A file that the test writes while the rank runs.
struct Switches {
  std::atomic<int> fault;
  std::atomic<int> allocations_left;
};

Switches* switches = nullptr;
thread_local bool is_engine_thread __attribute__((tls_model("initial-exec"))) = false;

__attribute__((constructor)) void MapSwitches() {
  const int file = open(getenv("FAULT_SWITCHES"), O_RDWR);
  switches =
      static_cast<Switches*>(mmap(nullptr, sizeof *switches, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0));
  close(file);
}

bool IsOn(Fault fault) { return switches != nullptr && switches->fault == fault; }

bool HasRunOut() { return switches->allocations_left-- <= 0; }

bool IsIn(const void* address, const char* library) {
  const struct Search {
    uintptr_t address;
    const char* library;
  } search{reinterpret_cast<uintptr_t>(address), library};
  const auto holds = [](dl_phdr_info* loaded, size_t, void* data) {
    const auto& [address, library] = *static_cast<Search*>(data);
    for (int i = 0; std::strstr(loaded->dlpi_name, library) != nullptr && i < loaded->dlpi_phnum; i++) {
      if (address - loaded->dlpi_addr - loaded->dlpi_phdr[i].p_vaddr < loaded->dlpi_phdr[i].p_memsz) return 1;
    }
    return 0;
  };
  return dl_iterate_phdr(holds, const_cast<Search*>(&search)) != 0;
}

template <typename Function>
Function* InLibc(const char* name) {
  using Find = void* (*)(void*, const char*);
  static const Find find = [] {
    void* found = nullptr;
    for (const char* version : {"GLIBC_2.34", "GLIBC_2.17", "GLIBC_2.2.5"}) {
      if (found == nullptr) found = dlvsym(RTLD_NEXT, "dlsym", version);
    }
    return reinterpret_cast<Find>(found);
  }();
  return reinterpret_cast<Function*>(find(RTLD_NEXT, name));
}

using GetBackingStore = std::shared_ptr<void>(void* buffer);
constexpr char kGetBackingStore[] = "_ZN2v811ArrayBuffer15GetBackingStoreEv";

// Points at the right store, and does not hold it.
std::shared_ptr<void> GetIdleBackingStore(void* buffer) {
  static auto* const get = reinterpret_cast<GetBackingStore*>(
      InLibc<void*(void*, const char*)>("dlsym")(RTLD_DEFAULT, kGetBackingStore));
  return {get(buffer).get(), [](void*) {}};
}

}  // namespace

extern "C" void* malloc(size_t size) noexcept {
  return is_engine_thread && IsOn(kThreadMemory) && HasRunOut() ? nullptr : __libc_malloc(size);
}

extern "C" void* calloc(size_t count, size_t size) noexcept {
  return is_engine_thread && IsOn(kThreadMemory) && HasRunOut() ? nullptr : __libc_calloc(count, size);
}

// V8 ends the process if it gets no memory, so on its thread only the addons get none.
void* operator new(size_t size) {
  const bool denied =
      !is_engine_thread && IsOn(kCallerMemory) && IsIn(__builtin_return_address(0), ".node") && HasRunOut();
  void* memory = denied ? nullptr : malloc(size);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

extern "C" int pthread_setname_np(pthread_t thread, const char* name) noexcept {
  const int status = InLibc<int(pthread_t, const char*)>("pthread_setname_np")(thread, name);
  if (std::strcmp(name, "allranks") == 0) is_engine_thread = true;
  return status;
}

// Node starts its own threads without std::thread.
extern "C" int pthread_create(pthread_t* thread, const pthread_attr_t* attributes, void* (*run)(void*),
                              void* argument) noexcept {
  if (IsOn(kThreads) && IsIn(__builtin_return_address(0), "libstdc++")) return EAGAIN;
  return InLibc<int(pthread_t*, const pthread_attr_t*, void* (*)(void*), void*)>("pthread_create")(
      thread, attributes, run, argument);
}

extern "C" void* dlsym(void* library, const char* name) noexcept {
  if (std::strcmp(name, kGetBackingStore) == 0) {
    if (IsOn(kNoBackingStores)) return nullptr;
    if (IsOn(kIdleBackingStores)) return reinterpret_cast<void*>(GetIdleBackingStore);
  }
  return InLibc<void*(void*, const char*)>("dlsym")(library, name);
}

#include "platform.h"

#include <algorithm>
#include <system_error>
#include <tuple>
#include <vector>

#ifdef _WIN32
#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>
#else
#include <dlfcn.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#endif

namespace allranks {
namespace {

int Milliseconds(Time duration) {
  return static_cast<int>(std::clamp<Time>((duration + kMillisecond - 1) / kMillisecond, 0, 3'600'000));
}

}  // namespace

#ifdef __linux__

uint16_t CurrentCore() { return static_cast<uint16_t>(sched_getcpu() + 1); }

void AskForHugePages(void* data, size_t size) {
  const auto page = static_cast<uintptr_t>(sysconf(_SC_PAGESIZE));
  const auto start = reinterpret_cast<uintptr_t>(data);
  // A kernel that refuses leaves the memory as it was.
  madvise(reinterpret_cast<void*>(start - start % page), size + start % page, MADV_HUGEPAGE);
}

void LeaveCurrentCore() {
  cpu_set_t allowed;
  const int core = sched_getcpu();
  if (core < 0 || core >= CPU_SETSIZE || sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(core, &others);
  if (sched_setaffinity(0, sizeof others, &others) == 0) sched_setaffinity(0, sizeof allowed, &allowed);
}

#else

uint16_t CurrentCore() { return 0; }

void LeaveCurrentCore() {}
void AskForHugePages(void*, size_t) {}

#endif

#ifdef _WIN32

// The handles are an event and a timer. A wait's own timeout is rounded up to a tick of 16 ms, so it serves
// only where the system has no finer timers.
Sleeper::Sleeper() : handles_{reinterpret_cast<intptr_t>(CreateEventW(nullptr, FALSE, FALSE, nullptr)), 0} {
  if (handles_[0] == 0) throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
  constexpr DWORD kHighResolution = 2;
  handles_[1] =
      reinterpret_cast<intptr_t>(CreateWaitableTimerExW(nullptr, nullptr, kHighResolution, TIMER_ALL_ACCESS));
}

Sleeper::~Sleeper() {
  for (const intptr_t handle : handles_) {
    if (handle != 0) CloseHandle(reinterpret_cast<HANDLE>(handle));
  }
}

void Sleeper::Sleep(std::span<const int64_t> descriptors, Time duration) {
  HANDLE watched[MAXIMUM_WAIT_OBJECTS] = {reinterpret_cast<HANDLE>(handles_[0])};
  DWORD count = 1;
  // The links that do not fit are polled.
  if (const size_t most = std::size(watched) - 2; descriptors.size() > most) {
    descriptors = descriptors.first(most);
    duration = std::min(duration, kMillisecond);
  }
  for (const int64_t event : descriptors)
    watched[count++] = reinterpret_cast<HANDLE>(static_cast<intptr_t>(event));
  const auto timer = reinterpret_cast<HANDLE>(handles_[1]);
  // A negative time counts from now, in units of 100 ns.
  const LARGE_INTEGER due{.QuadPart = -std::max<Time>(duration / 100, 1)};
  if (timer != nullptr && SetWaitableTimer(timer, &due, 0, nullptr, nullptr, FALSE)) watched[count++] = timer;
  WaitForMultipleObjects(count, watched, FALSE, static_cast<DWORD>(Milliseconds(duration)));
}

void Sleeper::Wake() { SetEvent(reinterpret_cast<HANDLE>(handles_[0])); }

void BecomeBackgroundThread(const char*) {}

void* FindHostSymbol(const char* name) {
  return reinterpret_cast<void*>(GetProcAddress(GetModuleHandleW(nullptr), name));
}

#else

Sleeper::Sleeper() {
  int ends[2];
  if (pipe(ends) != 0) {
    throw std::system_error(errno, std::generic_category(), "no descriptor is left; raise `ulimit -n`");
  }
  for (int i = 0; i < 2; i++) {
    fcntl(ends[i], F_SETFD, FD_CLOEXEC);
    fcntl(ends[i], F_SETFL, O_NONBLOCK);
    handles_[i] = ends[i];
  }
}

Sleeper::~Sleeper() {
  for (const intptr_t handle : handles_) close(static_cast<int>(handle));
}

void Sleeper::Sleep(std::span<const int64_t> descriptors, Time duration) {
  pollfd few[16];
  std::vector<pollfd> many(descriptors.size() < std::size(few) ? 0 : descriptors.size() + 1);
  const std::span watched(many.empty() ? few : many.data(), descriptors.size() + 1);
  watched[0] = {static_cast<int>(handles_[0]), POLLIN, 0};
  for (size_t i = 0; i < descriptors.size(); i++)
    watched[i + 1] = {static_cast<int>(descriptors[i]), POLLIN, 0};
#ifdef __linux__
  const Time nanoseconds = std::clamp<Time>(duration, 0, Milliseconds(duration) * kMillisecond);
  const timespec timeout{nanoseconds / kSecond, nanoseconds % kSecond};
  ppoll(watched.data(), watched.size(), &timeout, nullptr);
#else
  poll(watched.data(), static_cast<nfds_t>(watched.size()), Milliseconds(duration));
#endif
  char wakes[256];
  if (watched[0].revents != 0) std::ignore = read(watched[0].fd, wakes, sizeof wakes);
}

// A full pipe fails the write, and then a wake is pending anyway.
void Sleeper::Wake() { std::ignore = write(static_cast<int>(handles_[1]), "", 1); }

void BecomeBackgroundThread(const char* name) {
  sigset_t signals;
  sigfillset(&signals);
  for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL}) sigdelset(&signals, fault);
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
#if defined(__APPLE__)
  pthread_setname_np(name);
#else
  pthread_setname_np(pthread_self(), name);
#endif
}

void* FindHostSymbol(const char* name) { return dlsym(RTLD_DEFAULT, name); }

#endif

}  // namespace allranks

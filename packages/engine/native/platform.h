// All that the engine needs from the operating system beyond standard C++.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

namespace allranks {

inline constexpr size_t kCacheLine = 64;

// Nanoseconds on the monotonic clock.
using Time = int64_t;
inline constexpr Time kMicrosecond = 1000;
inline constexpr Time kMillisecond = 1000 * kMicrosecond;
inline constexpr Time kSecond = 1000 * kMillisecond;
// Far enough, and small enough that adding two of them does not overflow.
inline constexpr Time kNever = std::numeric_limits<Time>::max() / 4;

inline Time Now() {
  const auto since_boot = std::chrono::steady_clock::now().time_since_epoch();
  return std::chrono::duration_cast<std::chrono::nanoseconds>(since_boot).count();
}

// Puts one thread to sleep. Any thread may wake it, and a wake that comes first is not lost.
class Sleeper {
 public:
  Sleeper();  // Throws std::system_error when out of descriptors.
  ~Sleeper();
  Sleeper(const Sleeper&) = delete;
  Sleeper& operator=(const Sleeper&) = delete;

  // Returns when woken, when a descriptor is readable, or after `duration`.
  void Sleep(std::span<const int64_t> descriptors, Time duration);
  void Wake();

 private:
  intptr_t handles_[2];
};

// Names the calling thread for debuggers, and leaves the process's signals to other threads.
void BecomeBackgroundThread(const char* name);

// The core that this thread is on, counted from 1, or 0 where that is not known.
uint16_t CurrentCore();
// Moves this thread to another of the cores that it may use, and leaves it free to move again.
void LeaveCurrentCore();

// Asks for large pages behind memory that is about to be written whole. Small ones cost a fault each.
void AskForHugePages(void* data, size_t size);

// A function that the running executable exports under this mangled name, or null.
void* FindHostSymbol(const char* name);

}  // namespace allranks

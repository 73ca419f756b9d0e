// Keeps exceptions out of C: out of the link table, and out of the libraries that call a link back. What is
// caught is kept, with no allocation, until the engine asks for it through the table's `fault`. Portable.
#pragma once

#include <atomic>
#include <cstdio>
#include <exception>
#include <new>
#include <thread>
#include <type_traits>

#include "allranks/link.h"

namespace allranks::kit {

// The exception that is being handled, as a clause. Valid until its handler ends.
inline const char* current_cause() noexcept {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "it is out of memory";
  } catch (const std::exception& error) {
    return error.what();
  } catch (...) {
    return "an unknown exception";
  }
}

// Holds one thread's fault at a time. Thread-local storage would not do: in an addon, its first use
// allocates.
class Fault {
 public:
  // Only in a handler. Another thread's fault is about to be taken, so this waits for that.
  static void keep() noexcept {
    const std::thread::id self = std::this_thread::get_id();
    for (std::thread::id other; !thread_.compare_exchange_strong(other, self); other = {}) {
      if (other == self) return;
      std::this_thread::yield();
    }
    std::snprintf(cause_, sizeof cause_, "%s", current_cause());
    waiting = 1;
  }

  // The table's `faulty` and `fault`.
  static inline std::atomic<int> waiting;
  static int take(char* error) noexcept {
    if (thread_ != std::this_thread::get_id()) return 0;
    waiting = 0;
    std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", cause_);
    thread_ = std::thread::id();
    return 1;
  }

 private:
  static inline std::atomic<std::thread::id> thread_;
  static inline char cause_[ALLRANKS_ERROR_SIZE];
};

// Calls `action`. If that throws, it keeps the fault and gives zero or null.
template <class Action>
std::invoke_result_t<Action> guard(Action action) noexcept {
  try {
    return action();
  } catch (...) {
    Fault::keep();
    return std::invoke_result_t<Action>();
  }
}

template <auto Function>
struct Guarded;

template <class Result, class... Arguments, Result (*Function)(Arguments...)>
struct Guarded<Function> {
  static Result call(Arguments... arguments) noexcept {
    return guard([&] { return Function(arguments...); });
  }
};

// A function with its body in a `guard`, for a table that has the two members of Fault.
template <auto Function>
inline constexpr auto guarded = &Guarded<Function>::call;

}  // namespace allranks::kit

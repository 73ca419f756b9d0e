// The engine of one JavaScript environment, and the way that results get back to it.
// Only on the environment's own thread.
#pragma once

#include <napi.h>

#include <deque>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "binding/arrays.h"
#include "progress/driver.h"

namespace allranks {

class Binding {
 public:
  // Takes (seed, results, onSettled, standIn): see `start` in addon.ts.
  explicit Binding(const Napi::CallbackInfo& info);

  static Binding& Of(const Napi::CallbackInfo& info);

  bool is_running() const { return driver_ != nullptr; }
  Driver& driver() { return *driver_; }
  Arrays& arrays() { return arrays_; }
  const KernelSet& kernels() const { return *kernels_; }

  // Gives what addon.ts calls `Started`. `views` are pinned while the work is pending.
  Napi::Value Submit(Driver::Access& access, std::unique_ptr<Work> work, Time timeout, bool spin,
                     std::span<const napi_value> views);
  // Writes a row for each work that has settled, as far as there is room, and gives their number.
  Napi::Value Report(Driver::Access& access);
  // An ArrayBuffer that keeps the memory, or nothing on a runtime that has no such buffers.
  Napi::Value Adopt(std::shared_ptr<void> memory, size_t size);
  Napi::Value TakeFailure();
  void LendMessage(const Napi::Function& take);

  // After a breakdown: has JavaScript answer a call in the engine's place.
  Napi::Value StandIn(const char* function, const Napi::Value& first_argument);
  // After a breakdown: lets go of all arrays and of the process, and tells `note` each work's ticket and
  // rank.
  void Abandon(const Napi::Function& note);

  // The memory behind remote keys, by context and window.
  std::map<std::pair<const Context*, uint64_t>, std::shared_ptr<void>> window_pins;

 private:
  void WriteRow(size_t row, Work& work);
  napi_threadsafe_function NewCallback(const Napi::Value& function) const;
  void Notify() const;
  void KeepAlive(bool alive);
  static void Stop(void* binding);

  Napi::Env env_;
  Arrays arrays_;
  const KernelSet* kernels_;
  Napi::Reference<Napi::Float64Array> results_reference_;
  std::span<double> results_;
  Napi::FunctionReference stand_in_;
  napi_threadsafe_function on_settled_ = nullptr;
  napi_threadsafe_function on_breakdown_ = nullptr;  // called once, so that its queue need not grow
  bool keeps_alive_ = false;
  size_t unreported_ = 0;  // works that JavaScript holds a ticket for
  std::vector<std::unique_ptr<Work>> collected_;
  size_t next_collected_ = 0;
  std::deque<Failure> failures_;
  std::deque<std::pair<std::unique_ptr<uint8_t[]>, size_t>> messages_;
  std::unique_ptr<Driver> driver_;
};

}  // namespace allranks

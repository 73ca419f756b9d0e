// How the engine sleeps until a libuv loop has work. This differs between systems.
#pragma once

#include <uv.h>

#include <cstdint>

#ifdef _WIN32
#include <condition_variable>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#endif

namespace allranks::uv {

#ifdef _WIN32

// The only way to wait for a completion port is to take a packet from it. So while the engine sleeps, a
// thread does that, puts the packet back for the loop, and sets an event.
class Waiting {
 public:
  // The loop must be new, and must not be closed before this is gone.
  explicit Waiting(uv_loop_t* loop)
      : loop_(loop), event_(checked(CreateEventW(nullptr, TRUE, FALSE, nullptr))) {
    // libuv's own port serves one running thread. Busy JavaScript would count as that one, and keep every
    // packet from the progress thread.
    const HANDLE port = checked(CreateIoCompletionPort(INVALID_HANDLE_VALUE, nullptr, 0, kMostThreads));
    CloseHandle(loop->iocp);
    loop->iocp = port;
    thread_ = std::thread([this] { watch(); });
  }

  ~Waiting() {
    {
      const std::lock_guard lock(mutex_);
      stopping_ = true;
    }
    changed_.notify_one();
    // libuv ignores a packet with no request.
    PostQueuedCompletionStatus(loop_->iocp, 0, 0, nullptr);
    thread_.join();
  }

  int64_t descriptor() const { return reinterpret_cast<intptr_t>(event_.get()); }

  // Says whether the engine may sleep on the descriptor.
  bool arm() {
    // What has completed at once is queued inside the loop, and sends no packet.
    if (uv_backend_timeout(loop_) == 0) return false;
    const std::lock_guard lock(mutex_);
    if (!watching_) {
      ResetEvent(event_.get());
      watching_ = true;
      changed_.notify_one();
    }
    return true;
  }

 private:
  static constexpr DWORD kMostThreads = 64;

  struct Close {
    void operator()(HANDLE handle) const { CloseHandle(handle); }
  };

  static HANDLE checked(HANDLE handle) {
    if (handle == nullptr) throw std::system_error(static_cast<int>(GetLastError()), std::system_category());
    return handle;
  }

  void watch() {
    std::unique_lock lock(mutex_);
    for (;;) {
      changed_.wait(lock, [this] { return watching_ || stopping_; });
      if (stopping_) return;
      lock.unlock();
      DWORD bytes = 0;
      ULONG_PTR key = 0;
      OVERLAPPED* request = nullptr;
      // Also a request that has failed comes this way. Its status stays in the OVERLAPPED.
      GetQueuedCompletionStatus(loop_->iocp, &bytes, &key, &request, INFINITE);
      while (request != nullptr && !PostQueuedCompletionStatus(loop_->iocp, bytes, key, request)) Sleep(1);
      lock.lock();
      watching_ = false;
      SetEvent(event_.get());
    }
  }

  uv_loop_t* const loop_;
  const std::unique_ptr<void, Close> event_;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool watching_ = false;
  bool stopping_ = false;
  std::thread thread_;
};

#else

// The loop's epoll or kqueue descriptor polls readable by itself.
class Waiting {
 public:
  explicit Waiting(uv_loop_t* loop) : descriptor_(uv_backend_fd(loop)) {}

  int64_t descriptor() const { return descriptor_; }
  static bool arm() { return true; }

 private:
  int descriptor_;
};

#endif

}  // namespace allranks::uv

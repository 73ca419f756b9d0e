// The floor: allReduce between two processes that spin on flags in shared memory and do nothing else. It
// checks no arguments, notices no mismatch and never sleeps. It starts its own second process.
#include <sched.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>

#include "measure.h"

namespace {

constexpr size_t kMostFloats = size_t{1} << 28;
constexpr size_t kSlotFloats = 4096;
constexpr size_t kChunkFloats = 64 * 1024;

// The first values share the flag's cache line, and so arrive with it.
struct alignas(128) Slot {
  std::atomic<uint64_t> meeting;
  float values[kSlotFloats];
};

// What one process writes and the other reads. Meetings use the slots in turn, so one may be a meeting ahead.
struct Side {
  Slot slots[2];
  // Zen 3's memcpy is several times slower if the target's offset in its page is a little above the source's.
  // At the start of a page, the array is in that position to the workload's tile.
  alignas(4096) std::byte skew[1024];
  float array[kMostFloats];
};

void add(float* __restrict to, const float* __restrict from, size_t count) {
  for (size_t i = 0; i < count; i++) to[i] += from[i];
}

// For the main thread.
class Floor final : public bench::Contestant {
 public:
  Floor(Side* sides, int rank) : mine_(sides[rank]), theirs_(sides[1 - rank]), rank_(rank) {}

  void barrier() override { meet(); }

  void maximum(std::array<double, 2>& values) override {
    std::array<double, 2> other;
    std::memcpy(other.data(), exchange(values.data(), sizeof values), sizeof other);
    values = {std::max(values[0], other[0]), std::max(values[1], other[1])};
  }

  std::function<void(int)> bind(bench::Workload& work, const std::string&) override {
    if (!(work.is("allReduce") || work.is("varying")) || work.output.size() > kMostFloats) {
      throw std::invalid_argument("the floor has only allReduce, of up to 1 GiB");
    }
    work.input = work.output = {mine_.array, work.output.size()};
    return [this, lengths = work.lengths.data()](int turn) { allreduce(lengths[turn]); };
  }

 private:
  void meet() {
    meetings_++;
    mine_.slots[meetings_ % 2].meeting.store(meetings_, std::memory_order_release);
    while (theirs_.slots[meetings_ % 2].meeting.load(std::memory_order_acquire) != meetings_) continue;
  }

  // Gives the peer's bytes, which last until the next meeting.
  const float* exchange(const void* data, size_t bytes) {
    std::memcpy(mine_.slots[(meetings_ + 1) % 2].values, data, bytes);
    meet();
    return theirs_.slots[meetings_ % 2].values;
  }

  void allreduce(size_t count) {
    // Reading the peer's array in place takes three meetings, which cost more than a copy of a small one.
    if (count <= kSlotFloats) return add(mine_.array, exchange(mine_.array, count * sizeof(float)), count);
    meet();
    // Each sums one half of a chunk, and then copies the other half while that is in the peer's cache.
    for (size_t at = 0; at < count; at += kChunkFloats) {
      const size_t length = std::min(kChunkFloats, count - at);
      const size_t starts[] = {at, at + length / 2};
      const size_t counts[] = {length / 2, length - length / 2};
      add(mine_.array + starts[rank_], theirs_.array + starts[rank_], counts[rank_]);
      meet();
      std::copy_n(theirs_.array + starts[1 - rank_], counts[1 - rank_], mine_.array + starts[1 - rank_]);
    }
    meet();
  }

  Side& mine_;
  const Side& theirs_;
  const int rank_;
  uint64_t meetings_ = 0;
};

// Binds this process to the allowed core with this number among them.
void bind_to_core(int number) {
  cpu_set_t cores;
  sched_getaffinity(0, sizeof cores, &cores);
  for (int core = 0; core < CPU_SETSIZE; core++) {
    if (CPU_ISSET(core, &cores) && number-- != 0) CPU_CLR(core, &cores);
  }
  sched_setaffinity(0, sizeof cores, &cores);
}

}  // namespace

int main(int argc, char** argv) {
  void* const memory = mmap(nullptr, 2 * sizeof(Side), PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  const pid_t child = memory == MAP_FAILED ? -1 : fork();
  if (child < 0) {
    std::perror("floor");
    return 1;
  }
  const int rank = child == 0 ? 1 : 0;
  if (rank == 1) prctl(PR_SET_PDEATHSIG, SIGKILL);
  bind_to_core(rank);
  try {
    Floor floor(static_cast<Side*>(memory), rank);
    bench::run_cells(floor, rank, 2, argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "rank %d: %s\n", rank, error.what());
    if (rank == 1) kill(getppid(), SIGTERM);
    return 1;
  }
  if (rank == 0) wait(nullptr);
}

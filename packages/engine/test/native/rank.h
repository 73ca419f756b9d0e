// One rank of a round: it calls its driver as the binding would, checks each result, and frees each array
// the moment that its work has settled.
#pragma once

#include <atomic>
#include <barrier>
#include <map>

#include "progress/driver.h"
#include "random.h"
#include "script.h"

namespace allranks::test {

struct Medium {
  std::string name;
  const allranks_link_table* table;
  std::map<std::string, std::string> options;
  size_t stripes = 1;
};

struct Tally {
  std::atomic<uint64_t> succeeded{0};
  std::atomic<uint64_t> failed{0};
  std::atomic<uint64_t> inlined{0};
  std::atomic<uint64_t> resumed{0};    // after an inline run had done some steps
  std::atomic<uint64_t> inherited{0};  // loans that such a run still had out
  std::atomic<uint64_t> allocated{0};
};

// What the ranks of a round share. Each element has one writer, and is read only after a meeting.
struct Round {
  Round(const Medium& on, uint64_t seed, Tally& counts) : medium(on), script(seed), tally(counts) {}

  const Medium& medium;
  const Script script;
  Tally& tally;
  std::barrier<> meeting{script.size};
  std::vector<std::vector<std::string>> addresses{static_cast<size_t>(script.size)};  // by rank and stripe
  std::vector<WindowKey> keys{script.acts.size()};
  std::vector<uint8_t> put_succeeded = std::vector<uint8_t>(script.acts.size());
};

// Only on the thread that made it. It ends the process at the first thing that is wrong.
class Rank {
 public:
  Rank(Round& round, int rank);
  void Play();

 private:
  // Small ones lie inside their job, which is freed with them.
  using Array = std::string;
  struct Job {
    enum class Role { kMilestone, kSum, kSend, kReceive, kPut, kGet };
    Role role;
    size_t act = 0;
    Array arrays[2];
    bool is_try = false;              // of a fickle act
    std::shared_ptr<void> allocated;  // by the link, in place of the first array

    const char* first() const { return allocated ? static_cast<char*>(allocated.get()) : arrays[0].data(); }
  };

  void Join();
  void Perform(size_t index);
  void StartSum(size_t index);
  void StartMessage(size_t index);
  Ticket StartTransfer(size_t index, bool sends, Time timeout, bool is_try);
  void StartAccess(size_t index);
  void Disturb();
  void Leave();

  std::shared_ptr<Channel> ChannelOf(Driver::Access& access, size_t id);
  std::unique_ptr<Job> NewJob(Job::Role role, size_t act, Array array) const;
  // Gives the job's first array, which it may move to memory that the link lends.
  allranks_memory Place(Driver::Access& access, Job& job);
  Array Input(size_t act, int owner, uint64_t bytes) const;
  // Gives 0 if the work has settled already.
  Ticket Submit(Driver::Access& access, std::unique_ptr<Work> work, std::unique_ptr<Job> job, Time timeout);
  void Cancel(Ticket ticket);
  void Await(Ticket ticket);
  void AwaitAll();
  void Reap(Driver::Access& access);
  void Judge(const Job& job, const Work& work);
  bool MayFail(const Job& job) const;
  bool HasRightSum(const Job& job) const;
  bool Holds(const Array& array, size_t act, int owner) const;
  std::string Describe(const Job& job) const;
  [[noreturn]] void Complain(const std::string& what) const;

  Round& round_;
  const Script& script_;
  const int rank_;
  Random random_;
  Sleeper notified_;
  std::map<Ticket, std::unique_ptr<Job>> jobs_;
  bool last_try_succeeded_ = false;
  std::map<size_t, Array> windows_;  // by act
  Driver driver_;
  Link* link_ = nullptr;
  std::shared_ptr<Context> context_;
  std::map<size_t, std::shared_ptr<Channel>> channels_;
};

}  // namespace allranks::test

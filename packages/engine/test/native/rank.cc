#include "rank.h"

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "channels/channel.h"
#include "channels/milestone.h"

namespace allranks::test {
namespace {

// Works that must settle by themselves have no deadline, so that a hang is not taken for a timeout.
constexpr Time kHang = 20 * kSecond;
// Whose data a put carries: no rank's, so that it differs from the window's also in a put to oneself.
constexpr int kVisitor = 7;

Id IdOf(const Script& script, int rank) {
  const uint64_t words[] = {Random(script.seed * 8 + static_cast<uint64_t>(rank)).Next(), script.seed};
  return std::bit_cast<Id>(words);
}

allranks_memory MemoryOf(std::string& array) { return {array.data(), array.size()}; }

int PositionOf(int rank, const std::vector<int>& members) {
  const auto found = std::find(members.begin(), members.end(), rank);
  return found != members.end() ? static_cast<int>(found - members.begin()) : -1;
}

}  // namespace

Rank::Rank(Round& round, int rank)
    : round_(round),
      script_(round.script),
      rank_(rank),
      random_(~script_.seed * 8 + static_cast<uint64_t>(rank)),
      driver_(
          Digest{static_cast<uint8_t>(rank)}, [this] { notified_.Wake(); }, std::terminate) {}

void Rank::Play() {
  Join();
  for (size_t index = 0; index < script_.acts.size(); index++) {
    if (index == script_.upset_at && rank_ == script_.culprit) Disturb();
    Perform(index);
    if (!jobs_.empty() && random_.OneIn(3)) Await(jobs_.rbegin()->first);
    if (random_.OneIn(16)) AwaitAll();
    // The progress thread takes over from a caller that is busy.
    if (random_.OneIn(16)) std::this_thread::sleep_for(std::chrono::microseconds(random_.Scale(11)));
  }
  AwaitAll();
  Leave();
}

void Rank::Join() {
  const std::string seed = std::to_string(random_.Next() | 1);
  std::vector<allranks_option> options{{"seed", seed.c_str()}};
  for (const auto& [name, value] : round_.medium.options) options.push_back({name.c_str(), value.c_str()});
  std::vector<Listener*> listeners;
  {
    Driver::Access access(driver_);
    access.SetSharing({.crowded = random_.OneIn(2), .can_yield = random_.OneIn(2)});
    while (listeners.size() < round_.medium.stripes) {
      listeners.push_back(access.engine().Listen(round_.medium.table, options).get());
      round_.addresses[static_cast<size_t>(rank_)].push_back(listeners.back()->link().address());
    }
    link_ = &listeners[0]->link();
    context_ =
        access.engine().NewContext({rank_, script_.size, IdOf(script_, rank_), {}, {}, 3 * kHang, listeners});
    for (size_t index = 0; index < script_.acts.size(); index++) {
      const Act& act = script_.acts[index];
      if (act.kind < Act::Kind::kPut || act.to != rank_) continue;
      round_.keys[index] =
          context_->windows().Expose(MemoryOf(windows_[index] = Input(index, rank_, act.bytes)));
    }
  }
  round_.meeting.arrive_and_wait();

  for (int peer = 0; peer < script_.size; peer++) {
    if (peer == rank_) continue;
    Driver::Access access(driver_);
    Pair& pair = context_->pair(peer);
    Route route{{}, IdOf(script_, peer)};
    for (const std::string& address : round_.addresses[static_cast<size_t>(peer)]) {
      route.paths.push_back({listeners[route.paths.size()], {address}});
    }
    pair.SetRoute(std::move(route));
    if (script_.lazy) continue;
    pair.Connect(random_.OneIn(2) ? Pair::Need::kSoon : Pair::Need::kNow);
    Submit(access, std::make_unique<Milestone>(context_, Milestone::Goal::kOpen, peer),
           NewJob(Job::Role::kMilestone, 0, {}), kNever);
  }
  AwaitAll();
}

void Rank::Perform(size_t index) {
  const Act& act = script_.acts[index];
  if (act.kind == Act::Kind::kSum) return StartSum(index);
  if (act.kind == Act::Kind::kMessage) return StartMessage(index);
  if (act.from == rank_) StartAccess(index);
  if (act.to == rank_ && act.doomed) {
    const Driver::Access access(driver_);
    context_->windows().Release(round_.keys[index].id);
    windows_.erase(index);
  }
}

void Rank::StartSum(size_t index) {
  const Act& act = script_.acts[index];
  const std::vector<int>& members = script_.channels[act.channel];
  const int position = PositionOf(rank_, members);
  if (position < 0) return;
  const Upset upset = index == script_.upset_at ? script_.upset : Upset::kNone;
  const bool culprit = rank_ == script_.culprit;
  Sum sum = act.sum;
  if (upset == Upset::kMismatch && culprit) {
    sum.tag++;
    sum.algorithm = static_cast<Algorithm>(random_.Index(kAlgorithms));
  }

  if (sum.algorithm != Algorithm::kRing && random_.OneIn(2)) sum.shortfall = random_.Scale(10);

  auto job = NewJob(Job::Role::kSum, index, Input(index, rank_, sum.count * sizeof(uint64_t)));
  if (sum.algorithm == Algorithm::kGather) job->arrays[1].resize(2 * job->arrays[0].size());
  Ticket ticket = 0;
  {
    Driver::Access access(driver_);
    const std::shared_ptr<const Plan> plan = PlanFor(sum, members, position);
    const auto read = [&](size_t i, allranks_memory& memory) {
      memory = i == 0 ? Place(access, *job) : MemoryOf(job->arrays[i]);
    };
    const Call call(*plan, std::size(job->arrays), read, 1, sum.shortfall);
    const std::shared_ptr<Channel> channel = ChannelOf(access, act.channel);
    InlineRun run(*channel, call);
    if (access.Try(run)) {
      round_.tally.inlined++;
      if (!HasRightSum(*job)) Complain(Describe(*job) + " ran inline with a wrong result");
      return;
    }
    InlineProgress progress = run.TakeProgress();
    if (progress.steps > 0) round_.tally.resumed++;
    round_.tally.inherited += progress.loans.size();
    auto work = std::make_unique<Collective>(access.engine(), channel, plan, call, std::move(progress));
    work->bulk = random_.OneIn(16);
    const Time timeout = upset == Upset::kTimeout && !culprit ? kMillisecond : kNever;
    ticket = Submit(access, std::move(work), std::move(job), timeout);
  }
  if (upset == Upset::kCancel && culprit) Cancel(ticket);
}

void Rank::StartMessage(size_t index) {
  const Act& act = script_.acts[index];
  if (act.from != rank_ && act.to != rank_) return;
  const auto soon = [&] { return static_cast<Time>(random_.Scale(13)) * kMicrosecond; };
  for (uint64_t tries = act.fickle ? random_.Below(6) : 0; tries > 0; tries--) {
    const Ticket ticket = StartTransfer(index, act.from == rank_, soon(), true);
    if (random_.OneIn(2)) Cancel(ticket);
    if (jobs_.contains(ticket)) Await(ticket);
    if (last_try_succeeded_) return;
  }
  // A receive from any source rightly goes on waiting when the one that would have sent has left.
  Time timeout = act.any_source && script_.upset != Upset::kNone ? 30 * kMillisecond : kNever;
  if (act.doomed) timeout = soon();
  std::vector<Ticket> tickets;
  if (act.from == rank_) tickets.push_back(StartTransfer(index, true, timeout, false));
  if (act.to == rank_) tickets.push_back(StartTransfer(index, false, timeout, false));
  for (const Ticket ticket : tickets) {
    if (act.doomed && random_.OneIn(2)) Cancel(ticket);
  }
}

Ticket Rank::StartTransfer(size_t index, bool sends, Time timeout, bool is_try) {
  const Act& act = script_.acts[index];
  auto job = sends ? NewJob(Job::Role::kSend, index, Input(index, rank_, act.bytes))
                   : NewJob(Job::Role::kReceive, index, Array(act.room, 0));
  job->is_try = is_try;
  Driver::Access access(driver_);
  const allranks_memory memory = sends ? Place(access, *job) : MemoryOf(job->arrays[0]);
  const std::shared_ptr<Channel> channel = ChannelOf(access, act.channel);
  std::unique_ptr<Work> work;
  if (sends) {
    work = std::make_unique<PointSend>(access.engine(), channel, act.to, act.slot, memory);
  } else {
    const bool unsized = random_.OneIn(4);
    work = std::make_unique<PointReceive>(access.engine(), channel,
                                          act.any_source ? std::vector<int>{} : std::vector{act.from},
                                          act.slot, memory, unsized);
  }
  return Submit(access, std::move(work), std::move(job), timeout);
}

void Rank::StartAccess(size_t index) {
  const Act& act = script_.acts[index];
  const bool put = act.kind == Act::Kind::kPut;
  auto job = NewJob(put ? Job::Role::kPut : Job::Role::kGet, index, Input(index, kVisitor, act.bytes));
  auto work = std::make_unique<RemoteAccess>(
      context_, put ? RemoteAccess::Direction::kPut : RemoteAccess::Direction::kGet, act.to,
      round_.keys[index], 0, MemoryOf(job->arrays[0]));
  Ticket ticket = 0;
  {
    Driver::Access access(driver_);
    ticket = Submit(access, std::move(work), std::move(job), kNever);
  }
  if (act.doomed && random_.OneIn(2)) Cancel(ticket);
}

void Rank::Disturb() {
  if (script_.upset == Upset::kTimeout) std::this_thread::sleep_for(std::chrono::milliseconds(5));
  Driver::Access access(driver_);
  const std::shared_ptr<Channel> channel = ChannelOf(access, 1);
  if (script_.upset == Upset::kAbort) channel->Abort("the script says so", channel->finished());
  if (script_.upset == Upset::kCloseChannel) context_->CloseChannel(*channel);
  if (script_.upset == Upset::kDisconnect) context_->pair((rank_ + 1) % script_.size).SayGoodbye();
  if (script_.upset == Upset::kClose) context_->Close();
  if (script_.upset == Upset::kSever) access.engine().Retire(*context_);
}

void Rank::Leave() {
  if (!script_.leave_early) {
    round_.meeting.arrive_and_wait();
    const Driver::Access access(driver_);
    for (const auto& [index, array] : windows_) {
      if (round_.put_succeeded[index] != 0 && !Holds(array, index, kVisitor)) {
        Complain(script_.Describe(index) + ": the window does not hold what was put");
      }
    }
  }
  {
    Driver::Access access(driver_);
    context_->Close();
    windows_.clear();
    Submit(access, std::make_unique<Milestone>(context_, Milestone::Goal::kGone, std::nullopt),
           NewJob(Job::Role::kMilestone, 0, {}), kNever);
  }
  AwaitAll();
  Driver::Access access(driver_);
  for (const auto& [lost, why] : context_->losses()) {
    if (script_.upset != Upset::kNone) break;
    Complain("it took rank " + std::to_string(lost) + " for " + NameOf(why.kind) + ": " + why.detail);
  }
  access.engine().Retire(*context_);
}

std::shared_ptr<Channel> Rank::ChannelOf(Driver::Access&, size_t id) {
  std::shared_ptr<Channel>& channel = channels_[id];
  if (channel == nullptr) channel = context_->OpenChannel(id, script_.channels[id]);
  return channel;
}

std::unique_ptr<Rank::Job> Rank::NewJob(Job::Role role, size_t act, Array array) const {
  return std::make_unique<Job>(Job{role, act, {std::move(array)}});
}

allranks_memory Rank::Place(Driver::Access&, Job& job) {
  const size_t size = job.arrays[0].size();
  if (size >= kShortestLoan / 2 && !random_.OneIn(3)) job.allocated = link_->Allocate(size);
  if (!job.allocated) return MemoryOf(job.arrays[0]);
  round_.tally.allocated++;
  return {std::memcpy(job.allocated.get(), job.arrays[0].data(), size), size};
}

Rank::Array Rank::Input(size_t act, int owner, uint64_t bytes) const {
  return {reinterpret_cast<const char*>(script_.Data(act, owner)), bytes};
}

Ticket Rank::Submit(Driver::Access& access, std::unique_ptr<Work> work, std::unique_ptr<Job> job,
                    Time timeout) {
  if (access.Start(*work, timeout, job->role == Job::Role::kSum)) {
    Judge(*job, *work);
    return 0;
  }
  const Work& pending = *work;
  access.engine().Keep(std::move(work));
  jobs_[pending.ticket] = std::move(job);
  return pending.ticket;
}

void Rank::Cancel(Ticket ticket) {
  std::this_thread::sleep_for(std::chrono::microseconds(random_.Scale(9) - 1));
  Driver::Access access(driver_);
  Work* work = access.engine().Find(ticket);
  if (work != nullptr && !work->ended()) work->Cancel("the script says so");
  Reap(access);
}

// Waits in one of the three ways that JavaScript has. Each sleep lasts until the engine ends it.
void Rank::Await(Ticket ticket) {
  const uint64_t way = random_.Below(3);
  if (way == 0) Driver::Access(driver_).Drive(ticket);
  const Time end = Now() + kHang;
  for (;;) {
    {
      Driver::Access access(driver_);
      way == 1 ? access.Block(ticket, end - Now()) : access.Quietly();
      Reap(access);
    }
    if (Now() >= end) {
      const bool hangs = jobs_.contains(ticket);
      Complain(hangs ? Describe(*jobs_[ticket]) + " does not settle"
                     : "a work settled, and nobody was woken");
    }
    if (!jobs_.contains(ticket)) return;
    if (way != 1) notified_.Sleep({}, end - Now());
  }
}

void Rank::AwaitAll() {
  while (!jobs_.empty()) Await(jobs_.begin()->first);
}

void Rank::Reap(Driver::Access& access) {
  std::vector<std::unique_ptr<Work>> works;
  access.Collect(works);
  for (const auto& work : works) {
    const auto job = jobs_.extract(work->ticket);
    if (job.empty()) Complain("a work settled twice");
    Judge(*job.mapped(), *work);
  }
}

void Rank::Judge(const Job& job, const Work& work) {
  if (job.is_try) last_try_succeeded_ = work.failure() == nullptr;
  if (const Failure* why = work.failure()) {
    round_.tally.failed++;
    const bool gave_up = why->reporter == rank_ &&
                         (why->kind == FailureKind::kTimeout || why->kind == FailureKind::kCancelled);
    if (MayFail(job) || (job.is_try && gave_up)) return;
    Complain(Describe(job) + " failed: " + NameOf(why->kind) + ", " + why->detail);
  }
  round_.tally.succeeded++;
  const Act& act = script_.acts[job.act];
  bool right = true;
  if (job.role == Job::Role::kSum) right = HasRightSum(job);
  if (job.role == Job::Role::kGet) right = Holds(job.arrays[0], job.act, act.to);
  if (job.role == Job::Role::kPut) round_.put_succeeded[job.act] = 1;
  if (job.role == Job::Role::kReceive) {
    const Array brought(reinterpret_cast<const char*>(work.message.get()), work.message ? work.size : 0);
    right = work.size == act.bytes && work.source == PositionOf(act.from, script_.channels[act.channel]) &&
            job.arrays[0].size() >= act.bytes &&
            Holds(work.message ? brought : job.arrays[0], job.act, act.from);
  }
  if (!right) Complain(Describe(job) + " succeeded with a wrong result");
}

bool Rank::MayFail(const Job& job) const {
  if (script_.upset != Upset::kNone) return true;
  return job.role != Job::Role::kMilestone && script_.acts[job.act].doomed;
}

bool Rank::HasRightSum(const Job& job) const {
  if (script_.upset == Upset::kMismatch && job.act == script_.upset_at) return false;
  const bool in_place = script_.acts[job.act].sum.algorithm != Algorithm::kGather;
  return script_.IsSum(job.act, in_place ? job.first() : job.arrays[1].data() + job.arrays[0].size());
}

bool Rank::Holds(const Array& array, size_t act, int owner) const {
  return std::memcmp(array.data(), script_.Data(act, owner), script_.acts[act].bytes) == 0;
}

std::string Rank::Describe(const Job& job) const {
  return job.role == Job::Role::kMilestone ? "connecting or closing" : script_.Describe(job.act);
}

void Rank::Complain(const std::string& what) const {
  std::fprintf(stderr, "FAILED on %s, %s\n  rank %d: %s\n", round_.medium.name.c_str(),
               script_.Describe().c_str(), rank_, what.c_str());
  // The other ranks may be about to say their side of it.
  std::this_thread::sleep_for(std::chrono::seconds(1));
  std::_Exit(1);
}

}  // namespace allranks::test

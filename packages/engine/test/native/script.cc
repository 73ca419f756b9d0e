#include "script.h"

#include <cstring>
#include <numeric>

#include "random.h"

namespace allranks::test {
namespace {

constexpr const char* kUpsets[] = {"none",          "abort",      "cancel", "timeout", "mismatch",
                                   "close channel", "disconnect", "close",  "sever"};
constexpr uint64_t kLargestArray = 2 * kLargestDataFrame + 4096;
constexpr uint64_t kShifts = 4096;

uint64_t DrawBytes(Random& random) {
  if (random.OneIn(12)) return 0;
  if (!random.OneIn(8)) return random.Scale(18);
  constexpr uint64_t kEdges[] = {1024,
                                 16 << 10,
                                 64 << 10,
                                 kLargestEagerMessage,
                                 kLargestEagerMessage,
                                 kLargestDataFrame,
                                 2 * kLargestDataFrame};
  return kEdges[random.Below(std::size(kEdges))] + random.Below(3) - 1;
}

// One pass of messages that an inline run lends.
Sum DrawLentInline(Random& random, size_t members) {
  const uint64_t words = 4096 + random.Scale(12) - 1;
  if (random.OneIn(2)) return {Algorithm::kGather, words, words, 0};
  return {Algorithm::kRing, words * members, words, 0};
}

Act DrawAct(Random& random, const Script& script) {
  Act act;
  // The owner of a window cannot know when its peers are done with it.
  const uint64_t draw = random.Below(script.leave_early && script.upset == Upset::kNone ? 8 : 10);
  act.kind = draw < 4 ? Act::Kind::kSum : draw < 8 ? Act::Kind::kMessage : static_cast<Act::Kind>(draw - 6);
  act.bytes = DrawBytes(random);
  if (act.kind == Act::Kind::kSum) {
    act.channel = 1 + random.Below(script.channels.size() - 1);
    const uint64_t count = std::min<uint64_t>(act.bytes / sizeof(uint64_t), 48 << 10);
    act.sum = {static_cast<Algorithm>(random.Index(kAlgorithms)), count, count / random.Scale(4) + 1, 0};
    if (random.OneIn(4)) act.sum = DrawLentInline(random, script.channels[act.channel].size());
    return act;
  }
  if (act.kind == Act::Kind::kMessage) act.channel = random.Below(script.channels.size());
  const std::vector<int>& members = script.channels[act.channel];
  act.from = members[random.Below(members.size())];
  act.to = members[random.Below(members.size())];
  // Nor can a rank that has no connection tell a peer that gave up and left from one that died.
  act.doomed = random.OneIn(4) && !(script.lazy && script.leave_early && script.upset == Upset::kNone);
  act.any_source = act.from != act.to && random.OneIn(4);
  act.room = act.doomed && random.OneIn(4) ? act.bytes / 2 : act.bytes + random.Below(2) * 100;
  // Messages that are sure to arrive share a slot, and so must keep their order.
  const bool sure = !act.doomed && !act.any_source && script.upset == Upset::kNone;
  act.fickle = sure && act.from != act.to && random.OneIn(2);
  if (act.fickle && random.OneIn(2)) act.bytes = act.room = kLargestArray - random.Scale(21);
  act.slot = sure ? 0 : 1 + script.acts.size();
  return act;
}

}  // namespace

Script::Script(uint64_t round_seed) : seed(round_seed) {
  Random random(seed);
  size = 2 + random.Index(4);
  lazy = random.OneIn(2);
  leave_early = random.OneIn(2);
  if (random.OneIn(2)) upset = static_cast<Upset>(1 + random.Below(std::size(kUpsets) - 1));

  std::vector<int> ranks(static_cast<size_t>(size));
  std::iota(ranks.begin(), ranks.end(), 0);
  channels = {ranks, ranks};
  for (size_t i = 1; i < ranks.size(); i++) std::swap(ranks[i], ranks[random.Below(i + 1)]);
  ranks.resize(2 + random.Below(ranks.size() - 1));
  channels.push_back(ranks);

  for (uint64_t left = random.Scale(6); left > 0; left--) acts.push_back(DrawAct(random, *this));
  culprit = random.Index(size);
  upset_at = random.Below(acts.size());
  if (upset == Upset::kCancel || upset == Upset::kTimeout || upset == Upset::kMismatch) {
    const uint64_t count = random.OneIn(2) ? 40 : 40000;
    acts[upset_at] = {
        Act::Kind::kSum, 1, {static_cast<Algorithm>(random.Index(kAlgorithms)), count, 35000, 0}};
    if (random.OneIn(3)) acts[upset_at].sum = DrawLentInline(random, channels[1].size());
  }
}

const uint8_t* Script::Data(size_t act, int rank) const {
  static const std::vector<uint64_t> kNoise = [] {
    std::vector<uint64_t> words(kLargestArray / sizeof(uint64_t) + kShifts);
    Random random(1);
    for (uint64_t& word : words) word = random.Next();
    return words;
  }();
  return reinterpret_cast<const uint8_t*>(&kNoise[(seed + act * 8 + static_cast<uint64_t>(rank)) % kShifts]);
}

bool Script::IsSum(size_t act, const char* words) const {
  std::vector<uint64_t> sums(acts[act].sum.count);
  for (const int member : channels[acts[act].channel]) {
    const auto* input = reinterpret_cast<const uint64_t*>(Data(act, member));
    for (uint64_t& sum : sums) sum += *input++;
  }
  return sums.empty() || std::memcmp(sums.data(), words, sums.size() * sizeof(uint64_t)) == 0;
}

std::string Script::Describe() const {
  using std::to_string;
  return "seed " + to_string(seed) + ": " + to_string(size) + " ranks" + (lazy ? ", lazy" : "") +
         (leave_early ? ", leaving early" : "") + ", upset " + kUpsets[static_cast<size_t>(upset)] +
         " by rank " + to_string(culprit) + " at act " + to_string(upset_at) + " of " +
         to_string(acts.size());
}

std::string Script::Describe(size_t index) const {
  using std::to_string;
  constexpr const char* kKinds[] = {"sum", "message", "put", "get"};
  const Act& act = acts[index];
  const std::string text = "act " + to_string(index) + ", a " + kKinds[static_cast<size_t>(act.kind)] +
                           " in channel " + to_string(act.channel) + " of ";
  if (act.kind == Act::Kind::kSum) {
    return text + to_string(act.sum.count) + " words by algorithm " +
           to_string(static_cast<int>(act.sum.algorithm));
  }
  return text + to_string(act.bytes) + " bytes between " + to_string(act.from) + " and " + to_string(act.to) +
         (act.doomed ? ", doomed" : "") + (act.fickle ? ", fickle" : "") +
         (act.any_source ? ", from any source" : "");
}

}  // namespace allranks::test

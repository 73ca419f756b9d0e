// Plays seeded rounds on every link, with a thread and a driver for each rank.
//
//   stress SECONDS [FIRST_SEED [LINK]]
//
// The links' addons lie beside the program. ALLRANKS_TEST_PEM names a PEM file with a self-signed
// certificate and its key.
#include <dlfcn.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

#include "addon_link.h"
#include "memory_link.h"
#include "rank.h"

namespace allranks::test {
namespace {

std::vector<Medium> Media(const std::string& folder) {
  const char* pem_path = std::getenv("ALLRANKS_TEST_PEM");
  std::ifstream file(pem_path != nullptr ? pem_path : "");
  const std::string pem(std::istreambuf_iterator<char>(file), {});
  if (pem.empty()) throw std::runtime_error("ALLRANKS_TEST_PEM must name a PEM file");
  // The addon expects OpenSSL from the program that loads it.
  if (dlopen("libssl.so.3", RTLD_NOW | RTLD_GLOBAL) == nullptr) throw std::runtime_error(dlerror());
  const allranks_link_table* shm = LoadLink(folder + "shm.node");
  const allranks_link_table* tcp = LoadLink(folder + "tcp.node");
  // An address of this process's own, where no other program takes the port of a rank that has left.
  const std::string host =
      "127.1." + std::to_string(getpid() >> 8 & 255) + "." + std::to_string(getpid() & 255);
  return {
      {"memory", &kMemoryLink, {}},
      {"memory-peek", &kPeekingMemoryLink, {}},
      {"memory-direct", &kMemoryLink, {{"direct", "2000"}}},
      {"memory-striped", &kMemoryLink, {{"direct", "2000"}}, 3},
      {"memory-peek-striped", &kPeekingMemoryLink, {}, 2},
      {"tcp", tcp, {{"hosts", host}}},
      {"tcp-striped", tcp, {{"hosts", host}}, 2},
      {"tls",
       LoadLink(folder + "tls.node"),
       {{"hosts", host}, {"cert", pem}, {"key", pem}, {"ca", pem}, {"rekey_records", "20"}}},
      {"shm", shm, {{"memoryBudget", "262144"}, {"singleCopyThreshold", "0"}}},
      {"shm-single-copy", shm, {{"memoryBudget", "8388608"}, {"singleCopyThreshold", "2000"}}},
  };
}

void PlayRound(const Medium& medium, uint64_t seed, Tally& tally) {
  Round round(medium, seed, tally);
  std::vector<std::jthread> ranks;
  ranks.reserve(static_cast<size_t>(round.script.size));
  for (int rank = 0; rank < round.script.size; rank++) {
    ranks.emplace_back([&round, rank] { Rank(round, rank).Play(); });
  }
}

void Stress(const std::vector<std::string>& arguments) {
  if (arguments.size() < 2) throw std::runtime_error("usage: stress SECONDS [FIRST_SEED [LINK]]");
  std::vector<Medium> media = Media(arguments[0].substr(0, arguments[0].rfind('/') + 1));
  if (arguments.size() > 3) {
    std::erase_if(media, [&](const Medium& medium) { return medium.name != arguments[3]; });
    if (media.empty()) throw std::runtime_error("there is no link " + arguments[3]);
  }
  const uint64_t first = arguments.size() > 2 ? std::stoull(arguments[2]) : 1;
  const Time end = Now() + std::stoll(arguments[1]) * kSecond;
  Tally tally;
  uint64_t rounds = 0;
  // However slow the machine, each link gets a few rounds.
  for (; rounds < 4 * media.size() || Now() < end; rounds++) {
    PlayRound(media[(first + rounds) % media.size()], first + rounds, tally);
  }
  std::printf(
      "%lu rounds from seed %lu: %lu works had the right result, %lu failed where they may; %lu sums ran "
      "inline, %lu in part with %lu loans out; %lu arrays were allocated\n",
      rounds, first, tally.succeeded.load(), tally.failed.load(), tally.inlined.load(), tally.resumed.load(),
      tally.inherited.load(), tally.allocated.load());
}

}  // namespace
}  // namespace allranks::test

int main(int count, char** arguments) try {
  allranks::test::Stress({arguments, arguments + count});
} catch (const std::exception& error) {
  std::fprintf(stderr, "stress: %s\n", error.what());
  return 2;
}

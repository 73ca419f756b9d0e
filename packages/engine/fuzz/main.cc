// libFuzzer's entry points. ALLRANKS_FUZZ_TARGET names the target, and without it the program lists them.
// If ALLRANKS_FUZZ_CORPUS names a folder, the target's seeds are first written there.
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>

#include "target.h"

namespace allranks::fuzz {
namespace {

const Target* chosen = nullptr;

std::vector<const Target*>& Targets() {
  static std::vector<const Target*> targets;
  return targets;
}

void Choose(const char* name) {
  for (const Target* target : Targets()) {
    if (name == nullptr) std::puts(std::string(target->name).c_str());
    if (name != nullptr && target->name == name) chosen = target;
  }
  if (chosen != nullptr) return;
  if (name != nullptr) std::fprintf(stderr, "There is no fuzz target %s\n", name);
  std::exit(name != nullptr ? 2 : 0);
}

void WriteSeeds(const std::string& folder) {
  int number = 0;
  for (const Seed& seed : chosen->seeds()) {
    std::ofstream file(folder + "/seed-" + std::to_string(number++), std::ios::binary);
    file << std::string(seed.bytes.begin(), seed.bytes.end());
    Expect(file.good(), "the corpus can be written");
  }
}

}  // namespace

Target::Target(std::string_view target_name, void (*run_input)(Input&), std::vector<Seed> (*make_seeds)())
    : name(target_name), run(run_input), seeds(make_seeds) {
  Targets().push_back(this);
}

void Expect(bool condition, const char* expectation) {
  if (condition) return;
  std::fprintf(stderr, "Not true: %s\n", expectation);
  std::abort();
}

}  // namespace allranks::fuzz

extern "C" [[gnu::visibility("default")]] int LLVMFuzzerInitialize(int*, char***) {
  allranks::fuzz::Choose(std::getenv("ALLRANKS_FUZZ_TARGET"));
  if (const char* corpus = std::getenv("ALLRANKS_FUZZ_CORPUS")) allranks::fuzz::WriteSeeds(corpus);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  allranks::fuzz::Input input({data, size});
  allranks::fuzz::chosen->run(input);
  return 0;
}

// Runs the named case, or with no argument lists them all.
#include "rig.h"

int main(int count, char** arguments) {
  if (count > 1) {
    rig::cases.at(arguments[1])();
  } else {
    for (const auto& [name, run] : rig::cases) std::puts(name.c_str());
  }
}

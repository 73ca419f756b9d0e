// Reading a link's options. Portable.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "allranks/link.h"

namespace allranks::kit {

// A view of the options of `listen`, valid during that call.
class Options {
 public:
  Options(const allranks_option* options, size_t count) : options_(options, count) {}

  // The option's value, or `fallback` if it was not given.
  std::string get(std::string_view name, const char* fallback = "") const {
    for (const allranks_option& option : options_) {
      if (name == option.name) return option.value;
    }
    return fallback;
  }

 private:
  std::span<const allranks_option> options_;
};

}  // namespace allranks::kit

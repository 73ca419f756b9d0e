// Reading a link's options and reporting why `listen` failed. Portable.
#pragma once

#include <cstdio>
#include <exception>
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

// The table's `listen`, for a class whose constructor takes the host and the options and throws what the
// user should read, and which fills in the link's description with `describe`.
template <class Link>
allranks_link* open_link(const allranks_host* host, const allranks_option* options, size_t count,
                         allranks_link_info* info, char error[ALLRANKS_ERROR_SIZE]) {
  try {
    auto* link = new Link(*host, Options(options, count));
    link->describe(*info);
    return reinterpret_cast<allranks_link*>(link);
  } catch (const std::exception& failure) {
    std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", failure.what());
    return nullptr;
  }
}

}  // namespace allranks::kit

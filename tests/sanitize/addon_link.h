// Takes the link table out of a real addon, without Node.
#pragma once

#include <string>

#include "allranks/link.h"

namespace allranks::test {

// Throws std::runtime_error if the addon does not load. From the main thread only.
const allranks_link_table* LoadLink(const std::string& path);

}  // namespace allranks::test

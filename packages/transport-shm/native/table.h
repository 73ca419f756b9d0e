#pragma once

#include "allranks/link.h"

namespace allranks::shm {

// Its options are `memoryBudget` and `singleCopyThreshold` (0 for never), both in bytes and both required.
extern const allranks_link_table kTable;

}  // namespace allranks::shm

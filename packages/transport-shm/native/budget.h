#pragma once

#include <cstddef>

namespace allranks::shm {

// The blocks that a link's writers may have in memory, beyond the first of each, which is free so that no
// writer can starve. One thread at a time.
struct Budget {
  size_t total = 0;
  size_t lent = 0;
  size_t borrowers = 0;  // the writers that have asked for more than their first block
  bool uneven = false;   // some writer may hold more than its share

  size_t Share() const { return borrowers == 0 ? total : total / borrowers; }
};

}  // namespace allranks::shm

// Links between engines in one process that use every liberty of the link ABI: sends, reads, puts and gets
// move in pieces of random sizes, and peeked bytes are freed when they are consumed. What is borrowed is a
// copy, which lasts until the next, and some loans cannot be read at all.
//
// Options: `seed` (0 cuts nothing), and `direct`, from which size messages are fetched. With `direct` the
// link also has true puts and gets.
#pragma once

#include "allranks/link.h"

namespace allranks::test {

extern const allranks_link_table kMemoryLink;
extern const allranks_link_table kPeekingMemoryLink;

}  // namespace allranks::test

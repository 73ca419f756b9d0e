// The link of a rank to itself: what a connection sends, it receives. With it, a message to oneself takes
// the same path as any other.
#pragma once

#include "allranks/link.h"

namespace allranks {

extern const allranks_link_table kLoopbackLink;

}  // namespace allranks

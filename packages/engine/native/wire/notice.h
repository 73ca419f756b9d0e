// News of a lost rank or a failed channel, ready to be sent to any number of peers.
#pragma once

#include "wire/bytes.h"
#include "wire/frame.h"

namespace allranks {

struct Notice {
  Header header;
  Bytes failure;
};

}  // namespace allranks

#pragma once

#include <cerrno>
#include <string>
#include <system_error>

#include "allranks/link.h"

namespace allranks::shm {

// Thrown while a link or a connection is set up, and kept by a connection that has failed.
struct Failure {
  int code = 0;  // one of the link ABI's
  std::string text;
};

// The failure of a system call, from errno. A lack of resources is told apart, with the limit to raise.
inline Failure SystemFailure(const char* action, int code = ALLRANKS_CLOSED) {
  const int error = errno;
  const std::string text = std::string("cannot ") + action + ": " + std::generic_category().message(error);
  switch (error) {
    case EMFILE:
      return {ALLRANKS_EXHAUSTED, text + "; raise the limit on open files (ulimit -n)"};
    case ENFILE:
      return {ALLRANKS_EXHAUSTED, text + "; raise fs.file-max"};
    case ENOSPC:
      return {ALLRANKS_EXHAUSTED, text + "; raise fs.epoll.max_user_watches"};
    case EFBIG:
      return {ALLRANKS_EXHAUSTED, text + "; raise the limit on file size (ulimit -f)"};
    case ENOMEM:
    case ENOBUFS:
      return {ALLRANKS_EXHAUSTED, text + "; raise the memory limit, ulimit -v or vm.max_map_count"};
    default:
      return {code, text};
  }
}

}  // namespace allranks::shm

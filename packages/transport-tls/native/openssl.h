// Ownership of OpenSSL's objects, and its error queue.
//
// The library is the one inside Node, which may be newer than these headers: use only functions of OpenSSL
// 3.0, and no structure's layout.
#pragma once

#include <openssl/err.h>
#include <openssl/ssl.h>

#include <memory>
#include <string>

namespace allranks::tls {

template <auto Free>
struct Freeing {
  void operator()(auto* object) const { Free(object); }
};

template <class Object, auto Free>
using Owned = std::unique_ptr<Object, Freeing<Free>>;

// The newest error's reason. It empties the thread's queue, where Node's own crypto calls would find it.
inline std::string take_error() {
  const char* reason = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  return reason != nullptr ? reason : "no reason given";
}

}  // namespace allranks::tls

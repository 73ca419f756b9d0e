// Makes the C table of a link out of two C++ classes. Portable.
#pragma once

#include <cstdio>
#include <memory>

#include "allranks/kit/guard.h"
#include "allranks/kit/options.h"

namespace allranks::kit {

// `Link` has a constructor from the host and the Options, which throws what the user should read, and
// `describe(info)`, `connect`, `progress` and `arm`. `Connection` has `send`, `error` and either `receive` or
// `peek` and `consume`, and is deleted on `disconnect`. `Handle` is its base class, if that is what the link
// hands to the engine. Any other exception is a fault: see guard.h, also for members that you add.
template <class Link, class Connection, class Handle = Connection>
constexpr allranks_link_table link_table(const char* name) {
  struct Cast {
    static Link* of(allranks_link* link) { return reinterpret_cast<Link*>(link); }
    static Connection* of(allranks_connection* connection) {
      return static_cast<Connection*>(reinterpret_cast<Handle*>(connection));
    }
  };
  allranks_link_table table{};
  table.abi = ALLRANKS_LINK_ABI;
  table.size = sizeof table;
  table.name = name;
  table.listen = [](const allranks_host* host, const allranks_option* options, size_t count,
                    allranks_link_info* info, char* error) -> allranks_link* {
    try {
      auto link = std::make_unique<Link>(*host, Options(options, count));
      link->describe(*info);
      return reinterpret_cast<allranks_link*>(link.release());
    } catch (...) {
      std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", current_cause());
      return nullptr;
    }
  };
  table.close = [](allranks_link* link) { delete Cast::of(link); };
  table.connect = [](allranks_link* link, const char* address, void* tag) {
    Handle* connection = guard([&] { return Cast::of(link)->connect(address, tag); });
    return reinterpret_cast<allranks_connection*>(connection);
  };
  table.disconnect = [](allranks_connection* connection) { delete Cast::of(connection); };
  table.error = [](allranks_connection* connection) {
    return guard([&] { return Cast::of(connection)->error(); });
  };
  table.send = [](allranks_connection* connection, const allranks_span* spans, size_t count) {
    return guard([&] { return Cast::of(connection)->send(spans, count); });
  };
  if constexpr (requires { &Connection::peek; }) {
    table.peek = [](allranks_connection* connection, const void** data) {
      return guard([&] { return Cast::of(connection)->peek(data); });
    };
    table.consume = [](allranks_connection* connection, size_t size) {
      guard([&] { Cast::of(connection)->consume(size); });
    };
  } else {
    table.receive = [](allranks_connection* connection, const allranks_span* spans, size_t count) {
      return guard([&] { return Cast::of(connection)->receive(spans, count); });
    };
  }
  table.progress = [](allranks_link* link) { guard([&] { Cast::of(link)->progress(); }); };
  table.arm = [](allranks_link* link) { return guard([&] { return Cast::of(link)->arm(); }); };
  table.faulty = &Fault::waiting;
  table.fault = Fault::take;
  return table;
}

}  // namespace allranks::kit

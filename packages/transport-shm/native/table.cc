// The link ABI, in terms of Link and Connection.
#include "table.h"

#include <charconv>
#include <cstdio>
#include <cstring>
#include <span>
#include <string_view>

#include "allranks/kit/guard.h"
#include "link.h"

namespace allranks::shm {
namespace {

Link* Cast(allranks_link* link) { return reinterpret_cast<Link*>(link); }
Connection* Cast(allranks_connection* connection) { return reinterpret_cast<Connection*>(connection); }

std::nullptr_t Report(const Failure& failure, char* error) {
  std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", failure.text.c_str());
  return nullptr;
}

uint64_t Bytes(std::span<const allranks_option> options, std::string_view name) {
  for (const allranks_option& option : options) {
    if (option.name != name) continue;
    const char* const end = option.value + std::strlen(option.value);
    uint64_t value = 0;
    const auto [stop, error] = std::from_chars(option.value, end, value);
    if (stop == end && error == std::errc()) return value;
  }
  throw Failure{ALLRANKS_REJECTED, "the option " + std::string(name) + " must be a number of bytes"};
}

allranks_link* Open(const allranks_host* host, const allranks_option* options, size_t count,
                    allranks_link_info* info, char* error) try {
  info->direct_threshold = Bytes({options, count}, "singleCopyThreshold");
  auto* const link = new Link(*host, Bytes({options, count}, "memoryBudget"));
  info->address = link->address().c_str();
  info->domain = link->domain().c_str();
  info->descriptor = link->descriptor();
  return reinterpret_cast<allranks_link*>(link);
} catch (const Failure& failure) {
  return Report(failure, error);
} catch (...) {
  std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", kit::current_cause());
  return nullptr;
}

void* Expose(allranks_link* link, const allranks_memory* memory, uint32_t access, allranks_key* key,
             char* error) try {
  if (access != ALLRANKS_READ) throw Failure{ALLRANKS_DENIED, "peers can only read exposed memory"};
  if (Cast(link)->single_copy_forbidden())
    throw Failure{ALLRANKS_DENIED, "the system forbids process_vm_readv"};
  return new Exposure(*memory, *key);
} catch (const Failure& failure) {
  return Report(failure, error);
}

void Get(allranks_connection* handle, const allranks_memory* local, const allranks_key* key, uint64_t offset,
         uint64_t token) {
  Connection* const connection = Cast(handle);
  connection->link().Get(connection, Fetch(connection->peer(), *local, *key, offset, token));
}

void* Allocate(allranks_link* link, size_t size, void** handle) try {
  Arena::Allocation* const allocation = Cast(link)->Allocate(size);
  *handle = allocation;
  return allocation->data();
} catch (...) {
  return nullptr;
}

void* Lend(allranks_connection* handle, const void* data, size_t size, allranks_key* key) {
  Connection* const connection = Cast(handle);
  Arena* const arena = connection->link().arena();
  return arena != nullptr ? connection->Lend(*arena, data, size, *key) : nullptr;
}

const void* Borrow(allranks_connection* connection, const allranks_key* key, size_t size) {
  return Cast(connection)->Borrow(*key, size);
}

}  // namespace

constinit const allranks_link_table kTable = {
    .abi = ALLRANKS_LINK_ABI,
    .size = sizeof(allranks_link_table),
    .name = "shm",
    .listen = Open,
    .close = [](allranks_link* link) { delete Cast(link); },
    .connect =
        [](allranks_link* link, const char* address, void* tag) {
          return reinterpret_cast<allranks_connection*>(
              kit::guard([&] { return Cast(link)->Connect(address, tag); }));
        },
    .disconnect =
        [](allranks_connection* connection) { Cast(connection)->link().Disconnect(Cast(connection)); },
    .error = [](allranks_connection* connection) { return Cast(connection)->error(); },
    .send = [](allranks_connection* connection, const allranks_span* spans,
               size_t count) { return kit::guard([&] {
                                 return Cast(connection)->Send({spans, count});
                               }); },
    .progress = [](allranks_link* link) { kit::guard([&] { Cast(link)->Progress(); }); },
    .arm = [](allranks_link* link) { return kit::guard([&] { return Cast(link)->Arm(); }); },
    .peek = [](allranks_connection* connection,
               const void** data) { return kit::guard([&] { return Cast(connection)->Peek(data); }); },
    .consume = [](allranks_connection* connection,
                  size_t size) { kit::guard([&] { Cast(connection)->Consume(size); }); },
    .expose = kit::guarded<Expose>,
    .conceal = [](allranks_link*, void* handle) { delete static_cast<Exposure*>(handle); },
    .get = kit::guarded<Get>,
    .faulty = &kit::Fault::waiting,
    .fault = kit::Fault::take,
    .allocate = Allocate,
    .deallocate = [](void* handle) { delete static_cast<Arena::Allocation*>(handle); },
    .lend = kit::guarded<Lend>,
    .recall = [](allranks_link* link, void* loan) { Cast(link)->arena()->Recall(static_cast<Guard*>(loan)); },
    .borrow = kit::guarded<Borrow>,
};

}  // namespace allranks::shm

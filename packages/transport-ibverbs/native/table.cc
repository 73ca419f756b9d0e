#include "link.h"

namespace allranks::verbs {
namespace {

Link* of(allranks_link* link) { return reinterpret_cast<Link*>(link); }
Connection* of(allranks_connection* connection) { return reinterpret_cast<Connection*>(connection); }

void* expose(allranks_link* link, const allranks_memory* memory, uint32_t access, allranks_key* key,
             char error[ALLRANKS_ERROR_SIZE]) {
  try {
    auto grant = of(link)->windows().grant(*memory, access);
    *key = grant->range.encode();
    return grant.release();
  } catch (const Failure& failure) {
    std::snprintf(error, ALLRANKS_ERROR_SIZE, "%s", failure.what());
    return nullptr;
  }
}

void enrol(allranks_link* link, const allranks_memory* memory) try {
  of(link)->adapter().registry.cover(*memory);
} catch (const Failure&) {
  // Each operation then registers the part that it needs.
}

template <ibv_wr_opcode kOpcode>
void transfer(allranks_connection* connection, const allranks_memory* local, const allranks_key* key,
              uint64_t offset, uint64_t token) {
  of(connection)->transfer(kOpcode, *local, *key, offset, token);
}

}  // namespace

constinit const allranks_link_table kTable = [] {
  allranks_link_table table = kit::link_table<Link, Connection>("ibverbs");
  table.disconnect = [](allranks_connection* connection) {
    kit::guard([&] { of(connection)->link().disconnect(of(connection)); });
  };
  table.expose = kit::guarded<expose>;
  table.conceal = [](allranks_link* link, void* handle) {
    kit::guard([&] { of(link)->windows().revoke(std::unique_ptr<Grant>(static_cast<Grant*>(handle))); });
  };
  table.get = kit::guarded<transfer<IBV_WR_RDMA_READ>>;
  table.put = kit::guarded<transfer<IBV_WR_RDMA_WRITE>>;
  table.forget = [](allranks_link* link, uint64_t array) {
    kit::guard([&] { of(link)->adapter().registry.forget(array); });
  };
  table.enrol = kit::guarded<enrol>;
  return table;
}();

}  // namespace allranks::verbs

// Watches the link's calls into libibverbs, and gives the port partitions, of which Soft-RoCE has only one.
#pragma once

#include <dlfcn.h>
#include <endian.h>

#include <vector>

#include "library.h"

// In effect for as long as an object lives.
struct WatchedDevice {
  static constexpr uint16_t kPartitionKeys[] = {0xffff, 0x0000, 0x8012, 0x8000};

  WatchedDevice() {
    real = library();
    pkey_indexes.clear();
    ack_timeouts.clear();
    library().query_port = [](ibv_context* context, uint8_t port, ibv_port_attr* attributes) {
      const int error = real.query_port(context, port, attributes);
      attributes->pkey_tbl_len = std::size(kPartitionKeys);
      return error;
    };
    library().query_pkey = [](ibv_context*, uint8_t, int index, __be16* key) {
      *key = htobe16(kPartitionKeys[index]);
      return 0;
    };
    library().modify_qp = [](ibv_qp* pair, ibv_qp_attr* attributes, int mask) {
      if (mask & IBV_QP_PKEY_INDEX) pkey_indexes.push_back(std::exchange(attributes->pkey_index, 0));
      const int error = real.modify_qp(pair, attributes, mask);
      if (attributes->qp_state == IBV_QPS_RTS) ack_timeouts.push_back(ack_timeout_of(pair));
      return error;
    };
  }
  ~WatchedDevice() { library() = real; }

  // For each queue pair, the index that the link asked for, and the timeout that the kernel then reports.
  static inline std::vector<int> pkey_indexes;
  static inline std::vector<int> ack_timeouts;

 private:
  static allranks::verbs::Library& library() {
    return const_cast<allranks::verbs::Library&>(allranks::verbs::ibv());
  }
  static int ack_timeout_of(ibv_qp* pair) {
    static const auto query =
        reinterpret_cast<decltype(&ibv_query_qp)>(dlsym(dlopen("libibverbs.so.1", RTLD_NOW), "ibv_query_qp"));
    ibv_qp_attr attributes{};
    ibv_qp_init_attr shape{};
    return query(pair, &attributes, IBV_QP_TIMEOUT, &shape) == 0 ? attributes.timeout : -1;
  }

  static inline allranks::verbs::Library real;
};

// A reliable-connected queue pair, and what its two ends tell each other.
#pragma once

#include "port.h"

namespace allranks::verbs {

// One end of a connection between queue pairs.
struct QueueAddress {
  ibv_gid gid;
  uint32_t number;
  uint32_t first_packet;
  uint16_t lid;
  uint8_t mtu;    // an ibv_mtu
  uint8_t reads;  // how many reads it serves at once
};

// Touched only inside the engine's calls into the link.
class QueuePair {
 public:
  struct Shape {
    uint32_t sends;
    uint32_t receives;
    uint32_t inline_size;  // a wish
    bool serves_rdma;
  };

  // Makes a pair that can take receive requests. Throws if it cannot.
  QueuePair(const Port& port, ibv_pd* domain, ibv_cq* completions, Shape shape);

  QueueAddress address() const;
  // Makes it ready to receive from `peer` and to send. Throws if it cannot.
  void connect(const QueueAddress& peer);
  // Posts one request whose completion is reported. Throws if the device refuses it.
  void post(ibv_send_wr& request);

  ibv_qp* get() const { return pair_.get(); }
  uint32_t inline_size() const { return inline_size_; }

 private:
  ibv_ah_attr route_to(const QueueAddress& peer) const;
  void modify(ibv_qp_attr attributes, int mask);

  const Port& port_;
  Owned<ibv_qp> pair_;
  uint32_t first_packet_;
  uint32_t inline_size_ = 0;
};

}  // namespace allranks::verbs

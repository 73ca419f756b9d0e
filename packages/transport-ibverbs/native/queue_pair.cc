#include "queue_pair.h"

#include <algorithm>

#include "allranks/kit/posix.h"

namespace allranks::verbs {
namespace {

constexpr uint32_t kMask24 = 0xffffff;
constexpr int kMostReads = 16;
constexpr uint8_t kMostRetries = 7;
// 0.64 ms. Credits keep a sender from finding no receive posted, so this is only a safeguard.
constexpr uint8_t kReceiverNotReadyDelay = 12;

uint8_t reads_within(int limit) { return static_cast<uint8_t>(std::clamp(limit, 1, kMostReads)); }

}  // namespace

QueuePair::QueuePair(const Port& port, ibv_pd* domain, ibv_cq* completions, Shape shape)
    : port_(port), first_packet_(random_bits() & kMask24) {
  ibv_qp_init_attr wanted{};
  wanted.send_cq = wanted.recv_cq = completions;
  wanted.qp_type = IBV_QPT_RC;
  ibv_qp* pair = nullptr;
  // No call gives a device's inline size: it only refuses one that is too large.
  for (uint32_t size = shape.inline_size;; size = size > 32 ? size / 2 : 0) {
    wanted.cap = {shape.sends, shape.receives, 1, 1, size};
    pair = ibv().create_qp(domain, &wanted);
    if (pair != nullptr || size == 0) break;
  }
  pair_ = own(pair, "a queue pair");
  inline_size_ = wanted.cap.max_inline_data;

  ibv_qp_attr attributes{};
  attributes.qp_state = IBV_QPS_INIT;
  attributes.pkey_index = port.pkey_index;
  attributes.port_num = port.number;
  attributes.qp_access_flags = shape.serves_rdma ? IBV_ACCESS_REMOTE_READ | IBV_ACCESS_REMOTE_WRITE : 0;
  modify(attributes, IBV_QP_STATE | IBV_QP_PKEY_INDEX | IBV_QP_PORT | IBV_QP_ACCESS_FLAGS);
}

QueueAddress QueuePair::address() const {
  return {port_.gid,
          pair_->qp_num,
          first_packet_,
          port_.attributes.lid,
          static_cast<uint8_t>(port_.attributes.active_mtu),
          reads_within(port_.device.max_qp_rd_atom)};
}

void QueuePair::connect(const QueueAddress& peer) {
  ibv_qp_attr receiving{};
  receiving.qp_state = IBV_QPS_RTR;
  receiving.path_mtu =
      static_cast<ibv_mtu>(std::clamp<int>(peer.mtu, IBV_MTU_256, port_.attributes.active_mtu));
  receiving.dest_qp_num = peer.number & kMask24;
  receiving.rq_psn = peer.first_packet & kMask24;
  receiving.max_dest_rd_atomic = reads_within(port_.device.max_qp_rd_atom);
  receiving.min_rnr_timer = kReceiverNotReadyDelay;
  receiving.ah_attr = route_to(peer);
  modify(receiving, IBV_QP_STATE | IBV_QP_AV | IBV_QP_PATH_MTU | IBV_QP_DEST_QPN | IBV_QP_RQ_PSN |
                        IBV_QP_MAX_DEST_RD_ATOMIC | IBV_QP_MIN_RNR_TIMER);

  ibv_qp_attr sending{};
  sending.qp_state = IBV_QPS_RTS;
  sending.timeout = port_.ack_timeout;
  sending.retry_cnt = sending.rnr_retry = kMostRetries;
  sending.sq_psn = first_packet_;
  sending.max_rd_atomic = reads_within(std::min<int>(peer.reads, port_.device.max_qp_init_rd_atom));
  modify(sending, IBV_QP_STATE | IBV_QP_TIMEOUT | IBV_QP_RETRY_CNT | IBV_QP_RNR_RETRY | IBV_QP_SQ_PSN |
                      IBV_QP_MAX_QP_RD_ATOMIC);
}

void QueuePair::post(ibv_send_wr& request) {
  request.send_flags |= IBV_SEND_SIGNALED;
  ibv_send_wr* refused = nullptr;
  if (const int error = ibv_post_send(pair_.get(), &request, &refused)) {
    throw Failure(ALLRANKS_CLOSED, port_.text() + " refused a request: " + kit::explain(error));
  }
}

ibv_ah_attr QueuePair::route_to(const QueueAddress& peer) const {
  ibv_ah_attr route{};
  route.dlid = peer.lid;
  route.sl = port_.service_level;
  route.port_num = port_.number;
  // Inside one InfiniBand subnet the LID is enough.
  route.is_global = port_.is_ethernet() || (port_.attributes.flags & IBV_QPF_GRH_REQUIRED) ||
                    peer.gid.global.subnet_prefix != port_.gid.global.subnet_prefix;
  route.grh.dgid = peer.gid;
  route.grh.sgid_index = port_.gid_index;
  route.grh.hop_limit = 255;
  route.grh.traffic_class = port_.traffic_class;
  return route;
}

void QueuePair::modify(ibv_qp_attr attributes, int mask) {
  const int error = ibv().modify_qp(pair_.get(), &attributes, mask);
  if (error == 0) return;
  if (attributes.qp_state != IBV_QPS_RTR) throw cannot_make("a queue pair ready", error);
  char gid[INET6_ADDRSTRLEN];
  inet_ntop(AF_INET6, attributes.ah_attr.grh.dgid.raw, gid, sizeof gid);
  // The search for a neighbour can time out while a large job starts, and succeed the next time.
  throw Failure(error == ETIMEDOUT ? ALLRANKS_UNREACHABLE : ALLRANKS_REJECTED,
                port_.text() + " has no path to the GID " + gid + " (" + kit::explain(error) +
                    "): set `device` and `gidIndex` on both ends");
}

}  // namespace allranks::verbs

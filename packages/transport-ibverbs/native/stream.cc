#include "stream.h"

#include "allranks/kit/posix.h"
#include "allranks/kit/spans.h"

namespace allranks::verbs {
namespace {

constexpr uint32_t kInlineWish = 256;

}  // namespace

Stream::Stream(Adapter& adapter, ibv_cq* completions)
    : port_(adapter.port),
      depth_(adapter.depth(kMostBuffers)),
      memory_(adapter.registry.allocate(size_t{2} * depth_ * kBufferSize)),
      pair_(adapter.port, adapter.domain.get(), completions, {depth_, depth_, kInlineWish, false}) {
  for (uint32_t index = 0; index < depth_; ++index) post_receive(index);
}

void Stream::connect(const QueueAddress& peer, uint32_t peer_window) {
  pair_.connect(peer);
  credits_ = peer_window;
}

size_t Stream::send(const allranks_span* spans, size_t count) {
  size_t taken = 0;
  for (kit::SpanCursor cursor(spans, count); !cursor.done() && has_room();) {
    const size_t size = cursor.gather(buffer(depth_ + next_send_), kBufferSize);
    post_send(static_cast<uint32_t>(size));
    --credits_;
    taken += size;
  }
  return taken;
}

size_t Stream::peek(const void** data) const {
  if (arrived_.empty()) return 0;
  const Arrival& first = arrived_.front();
  *data = buffer(first.buffer) + first.start;
  return first.end - first.start;
}

void Stream::consume(size_t size) {
  if (size == 0) return;
  Arrival& first = arrived_.front();
  first.start += static_cast<uint32_t>(size);
  if (first.start < first.end) return;
  const uint32_t index = first.buffer;
  arrived_.pop_front();
  post_receive(index);
  ++owed_;
  return_credits();
}

void Stream::complete(const ibv_wc& completion) {
  if (completion.status != IBV_WC_SUCCESS) throw explain(completion.status);
  proven_ = true;
  const auto index = static_cast<uint32_t>(completion.wr_id);
  if (index >= depth_) {
    --sending_;
    return return_credits();
  }
  const uint32_t returned = completion.wc_flags & IBV_WC_WITH_IMM ? ntohl(completion.imm_data) : 0;
  if (returned > kMostBuffers || credits_ + returned > kMostBuffers) {
    throw Failure(ALLRANKS_CLOSED, "the peer returned more credits than it had");
  }
  credits_ += returned;
  if (completion.byte_len == 0) return post_receive(index);
  arrived_.push_back({index, 0, completion.byte_len});
}

void Stream::post_receive(uint32_t index) {
  if (stopped_) return;
  ibv_sge piece = memory_->piece(buffer(index), kBufferSize);
  ibv_recv_wr request{index, nullptr, &piece, 1};
  ibv_recv_wr* refused = nullptr;
  if (const int error = ibv_post_recv(pair_.get(), &request, &refused)) {
    throw Failure(ALLRANKS_CLOSED, port_.text() + " refused a receive buffer: " + kit::explain(error));
  }
}

void Stream::post_send(uint32_t size) {
  ibv_sge piece = memory_->piece(buffer(depth_ + next_send_), size);
  ibv_send_wr request{};
  request.wr_id = depth_ + next_send_;
  request.sg_list = &piece;
  request.num_sge = size > 0;
  request.opcode = IBV_WR_SEND_WITH_IMM;
  request.imm_data = htonl(std::exchange(owed_, 0));
  if (size > 0 && size <= pair_.inline_size()) request.send_flags = IBV_SEND_INLINE;
  pair_.post(request);
  ++sending_;
  if (++next_send_ == depth_) next_send_ = 0;
}

void Stream::return_credits() {
  if (2 * owed_ >= window() && sending_ < depth_ && !stopped_) post_send(0);
}

Failure Stream::explain(ibv_wc_status status) const {
  const std::string cause = port_.text() + " reports \"" + ibv().wc_status_str(status) + "\"";
  if (status != IBV_WC_RETRY_EXC_ERR) return {ALLRANKS_CLOSED, cause};
  if (proven_)
    return {ALLRANKS_CLOSED, cause + ". If the peer lives and the fabric is busy, raise `ackTimeout`"};
  return {ALLRANKS_REJECTED,
          "the peer answers over TCP but not over RDMA: " + cause +
              ". Check the path with ibv_rc_pingpong, and set `device` and `gidIndex` on both ends. With "
              "partitions, `pkeyIndex` must select the same one, of which one end is a full member"};
}

}  // namespace allranks::verbs

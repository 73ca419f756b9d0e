#include "transfers.h"

#include <cstring>

namespace allranks::verbs {
namespace {

// Up to here, copying through registered memory is cheaper than registering memory for a single use.
constexpr size_t kLargestStaged = 1 << 20;
constexpr size_t kLargestPiece = 1 << 30;
constexpr char kDeadKey[] = "the key does not give access to that range, or no longer does";

}  // namespace

Transfers::Transfers(Adapter& adapter, ibv_cq* completions)
    : adapter_(adapter),
      completions_(completions),
      depth_(adapter.depth(kMostRequests)),
      piece_size_(std::min<size_t>(adapter.port.attributes.max_msg_sz, kLargestPiece)) {}

void Transfers::start(ibv_wr_opcode opcode, const allranks_memory& local, const RemoteRange& remote,
                      uint64_t offset, uint64_t token) {
  if (offset > remote.size || local.size > remote.size - offset) {
    complaint_ = kDeadKey;
    return outcomes_.push_back({token, ALLRANKS_DENIED});
  }
  queue_.push_back({opcode, local, remote.address + offset, remote.key, token});
  advance();
}

std::optional<QueueAddress> Transfers::open() {
  if (pair_ || (gave_up_ && queue_.empty())) return std::nullopt;
  try {
    pair_.emplace(adapter_.port, adapter_.domain.get(), completions_, QueuePair::Shape{depth_, 1, 0, false});
  } catch (const Failure& failure) {
    give_up(failure.what());
    return std::nullopt;
  }
  gave_up_ = false;
  ++generation_;
  return pair_->address();
}

void Transfers::connect(const QueueAddress& peer) {
  if (!pair_ || connected_) throw Failure(ALLRANKS_CLOSED, "the peer answered a question that was not asked");
  pair_->connect(peer);
  connected_ = true;
  advance();
}

void Transfers::give_up(const std::string& cause) {
  gave_up_ = true;
  complaint_ = cause;
  abandon(ALLRANKS_EXHAUSTED);
}

void Transfers::complete(const ibv_wc& completion) {
  if (!connected_ || completion.wr_id != generation_ << 32) return;
  if (completion.status != IBV_WC_SUCCESS) return recover(completion.status);
  --requests_;
  Transfer& first = queue_.front();
  first.done += std::min(piece_size_, first.local.size - first.done);
  if (first.done == first.local.size) {
    if (first.staged && first.opcode == IBV_WR_RDMA_READ) {
      std::memcpy(first.local.data, first.region->data(), first.local.size);
    }
    --fully_posted_;
    finish_first(0);
  }
  advance();
}

void Transfers::abandon(int status) {
  pair_.reset();
  connected_ = false;
  fully_posted_ = requests_ = 0;
  while (!queue_.empty()) finish_first(status);
}

void Transfers::advance() {
  while (connected_ && requests_ < depth_ && fully_posted_ < queue_.size()) {
    if (suspects_ > 0 && fully_posted_ > 0) return;
    Transfer& next = queue_[fully_posted_];
    try {
      if (!next.region) prepare(next);
    } catch (const Failure& failure) {
      // Those before it will release their memory.
      if (fully_posted_ > 0) return;
      complaint_ = failure.what();
      finish_first(ALLRANKS_EXHAUSTED);
      continue;
    }
    post_piece(next);
  }
}

void Transfers::prepare(Transfer& transfer) {
  const allranks_memory& local = transfer.local;
  transfer.staged = local.array == 0 && local.size <= kLargestStaged;
  transfer.region = transfer.staged ? adapter_.registry.borrow(local.size) : adapter_.registry.cover(local);
  if (transfer.staged && transfer.opcode == IBV_WR_RDMA_WRITE) {
    std::memcpy(transfer.region->data(), local.data, local.size);
  }
}

void Transfers::post_piece(Transfer& transfer) {
  const char* data = transfer.staged ? transfer.region->data() : static_cast<char*>(transfer.local.data);
  const auto size = static_cast<uint32_t>(std::min(piece_size_, transfer.local.size - transfer.posted));
  ibv_sge piece = transfer.region->piece(data + transfer.posted, size);
  ibv_send_wr request{};
  request.wr_id = generation_ << 32;
  request.sg_list = &piece;
  request.num_sge = 1;
  request.opcode = transfer.opcode;
  request.wr.rdma.remote_addr = transfer.remote_address + transfer.posted;
  request.wr.rdma.rkey = transfer.remote_key;
  pair_->post(request);
  ++requests_;
  transfer.posted += size;
  if (transfer.posted == transfer.local.size) ++fully_posted_;
}

void Transfers::recover(ibv_wc_status status) {
  pair_.reset();
  connected_ = false;
  fully_posted_ = requests_ = 0;
  size_t under_way = 0;
  for (; under_way < queue_.size() && queue_[under_way].posted > 0; ++under_way) {
    queue_[under_way].posted = queue_[under_way].done;
  }
  if (under_way > 1) {
    suspects_ = under_way;
  } else if (status == IBV_WC_REM_ACCESS_ERR || status == IBV_WC_REM_INV_REQ_ERR) {
    complaint_ = kDeadKey;
    finish_first(ALLRANKS_DENIED);
  } else {
    throw Failure(ALLRANKS_CLOSED,
                  adapter_.port.text() + " reports \"" + ibv().wc_status_str(status) + "\" for a transfer");
  }
}

void Transfers::finish_first(int status) {
  outcomes_.push_back({queue_.front().token, status});
  queue_.pop_front();
  if (suspects_ > 0) --suspects_;
}

}  // namespace allranks::verbs

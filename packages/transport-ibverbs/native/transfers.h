// The RDMA reads and writes that one end of a connection starts.
#pragma once

#include <deque>
#include <vector>

#include "windows.h"

namespace allranks::verbs {

// A dead key breaks the queue pairs at both ends. So transfers have a pair to themselves, apart from the
// stream and from the peer's transfers. When it breaks, a new one is made and the transfers that were under
// way are repeated one by one: only one that fails alone is blamed. Calls throw when the connection is beyond
// repair. Touched only inside the engine's calls into the link.
class Transfers {
 public:
  static constexpr uint32_t kMostRequests = 16;

  struct Outcome {
    uint64_t token;
    int status;
  };

  Transfers(Adapter& adapter, ibv_cq* completions);

  void start(ibv_wr_opcode opcode, const allranks_memory& local, const RemoteRange& remote, uint64_t offset,
             uint64_t token);
  // If there is no queue pair, makes one and gives the address for the peer to answer. It does not wait for
  // a transfer, which could then not finish while the peer's process is stopped.
  std::optional<QueueAddress> open();
  // The peer has answered, with its end or with the reason why it has none.
  void connect(const QueueAddress& peer);
  void give_up(const std::string& cause);

  // Tells the completions of transfers from those of the stream.
  static bool owns(const ibv_wc& completion) { return completion.wr_id >> 32 != 0; }
  void complete(const ibv_wc& completion);
  // Ends all transfers with `status`. The device no longer touches their memory.
  void abandon(int status);

  // The transfers that have ended, until the caller clears the list.
  std::vector<Outcome>& outcomes() { return outcomes_; }
  // Why the last one that ended with ALLRANKS_EXHAUSTED or ALLRANKS_DENIED did.
  const std::string& complaint() const { return complaint_; }

 private:
  struct Transfer {
    ibv_wr_opcode opcode;
    allranks_memory local;
    uint64_t remote_address;
    uint32_t remote_key;
    uint64_t token;
    std::shared_ptr<Region> region;
    bool staged = false;
    size_t posted = 0;
    size_t done = 0;
  };

  void advance();
  void prepare(Transfer& transfer);
  void post_piece(Transfer& transfer);
  void recover(ibv_wc_status status);
  void finish_first(int status);

  Adapter& adapter_;
  ibv_cq* const completions_;
  const uint32_t depth_;
  const size_t piece_size_;
  std::deque<Transfer> queue_;
  // After `queue_`, so that it is destroyed before the regions that it uses.
  std::optional<QueuePair> pair_;
  bool connected_ = false;
  bool gave_up_ = false;     // so the next attempt does wait for a transfer
  uint64_t generation_ = 0;  // of `pair_`: a completion may outlive the pair that it came from
  size_t fully_posted_ = 0;  // transfers at the front of the queue
  size_t suspects_ = 0;      // likewise
  uint32_t requests_ = 0;
  std::vector<Outcome> outcomes_;
  std::string complaint_;
};

}  // namespace allranks::verbs

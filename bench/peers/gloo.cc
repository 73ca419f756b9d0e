// The benchmark's cells on Gloo. The ranks meet in the folder BENCH_STORE.
#include <gloo/allgather.h>
#include <gloo/allreduce.h>
#include <gloo/allreduce_halving_doubling.h>
#include <gloo/allreduce_ring.h>
#include <gloo/allreduce_ring_chunked.h>
#include <gloo/alltoall.h>
#include <gloo/barrier.h>
#include <gloo/broadcast.h>
#include <gloo/math.h>
#include <gloo/reduce_scatter.h>
#include <gloo/rendezvous/context.h>
#include <gloo/rendezvous/file_store.h>
#include <gloo/rendezvous/prefix_store.h>
#include <gloo/transport/tcp/device.h>

#include <cstdlib>
#include <memory>

#include "measure.h"

namespace {

using Call = std::function<void(int)>;
using Connect = std::function<std::shared_ptr<gloo::Context>()>;
using Kernel = void (*)(void*, const void*, const void*, size_t);

// For the main thread. Options and buffers are made once, outside the timed part.
class Gloo final : public bench::Contestant {
 public:
  explicit Gloo(Connect connect) : connect_(std::move(connect)), control_(connect_()), barrier_(control_) {}

  void barrier() override { gloo::barrier(barrier_); }

  void maximum(std::array<double, 2>& values) override {
    gloo::AllreduceOptions options(control_);
    options.setOutput(values.data(), values.size());
    options.setReduceFunction(static_cast<Kernel>(&gloo::max<double>));
    gloo::allreduce(options);
  }

  Call bind(bench::Workload& work, const std::string& algorithm) override {
    // Each cell gets new sockets. Some of Gloo's algorithms fix a socket's send buffer at their own message
    // size, and a larger cell then crawls.
    context_ = contexts_.emplace_back(connect_());
    if (work.is("allReduce") || work.is("varying")) return bind_allreduce(work, algorithm);
    if (work.is("allGather")) return bind_exchange<gloo::AllgatherOptions>(work, gloo::allgather);
    if (work.is("allToAll")) return bind_exchange<gloo::AlltoallOptions>(work, gloo::alltoall);
    if (work.is("barrier")) return [this](int) { barrier(); };
    if (work.is("reduceScatter")) {
      work.output = work.input.first(work.block);  // it can only work in place
      const std::vector<int> counts(work.size, static_cast<int>(work.block));
      return bind_class<gloo::ReduceScatterHalvingDoubling<float>>(work.input, counts);
    }
    if (work.is("broadcast")) {
      auto options = std::make_shared<gloo::BroadcastOptions>(context_);
      options->setOutput(work.output.data(), work.output.size());
      return [options](int turn) {
        options->setRoot(turn);
        gloo::broadcast(*options);
      };
    }
    if (work.is("pingPong")) {
      std::shared_ptr buffer = context_->createUnboundBuffer(work.output.data(), work.output.size() * 4);
      return [buffer, rank = work.rank, slot = context_->nextSlot()](int turn) {
        if (rank == turn) {
          buffer->send(1 - rank, slot);
          buffer->waitSend();
        } else {
          buffer->recv(1 - rank, slot);
          buffer->waitRecv();
        }
      };
    }
    throw std::invalid_argument("no such collective: " + work.collective);
  }

 private:
  Call bind_allreduce(bench::Workload& work, const std::string& algorithm) {
    const auto data = work.output;
    if (algorithm == "plain-ring") return bind_class<gloo::AllreduceRing<float>>(data);
    if (algorithm == "chunked-ring") return bind_class<gloo::AllreduceRingChunked<float>>(data);
    if (algorithm == "halving-doubling") return bind_class<gloo::AllreduceHalvingDoubling<float>>(data);
    using Algorithm = gloo::AllreduceOptions::Algorithm;
    std::vector<std::shared_ptr<gloo::AllreduceOptions>> turns;
    for (const size_t length : work.lengths) {
      auto& options = *turns.emplace_back(std::make_shared<gloo::AllreduceOptions>(context_));
      options.setAlgorithm(algorithm == "bcube" ? Algorithm::BCUBE : Algorithm::RING);
      options.setOutput(data.data(), length);
      options.setReduceFunction(static_cast<Kernel>(&gloo::sum<float>));
    }
    return [turns](int turn) { gloo::allreduce(*turns[turn]); };
  }

  template <typename Options>
  Call bind_exchange(bench::Workload& work, void (*collective)(Options&)) {
    auto options = std::make_shared<Options>(context_);
    options->setInput(work.input.data(), work.input.size());
    options->setOutput(work.output.data(), work.output.size());
    return [options, collective](int) { collective(*options); };
  }

  template <typename Algorithm, typename... Rest>
  Call bind_class(std::span<float> data, const Rest&... rest) {
    const std::vector<float*> arrays{data.data()};
    kept_.push_back(std::make_unique<Algorithm>(context_, arrays, static_cast<int>(data.size()), rest...));
    return [algorithm = kept_.back().get()](int) { algorithm->run(); };
  }

  Connect connect_;
  std::shared_ptr<gloo::Context> control_;
  gloo::BarrierOptions barrier_;
  std::shared_ptr<gloo::Context> context_;  // of the present cell
  // Never destroyed during the run: a notice that is still on its way would find no buffer.
  std::vector<std::shared_ptr<gloo::Context>> contexts_;
  std::vector<std::unique_ptr<gloo::Algorithm>> kept_;
};

}  // namespace

int main(int argc, char** argv) {
  const int rank = std::atoi(std::getenv("RANK"));
  const int size = std::atoi(std::getenv("WORLD_SIZE"));
  try {
    gloo::transport::tcp::attr loopback;
    loopback.hostname = "127.0.0.1";
    auto device = gloo::transport::tcp::CreateDevice(loopback);
    gloo::rendezvous::FileStore store(std::getenv("BENCH_STORE"));
    int meshes = 0;
    Gloo contestant([&] {
      gloo::rendezvous::PrefixStore keys(std::to_string(meshes++), store);
      auto context = std::make_shared<gloo::rendezvous::Context>(rank, size);
      context->setTimeout(std::chrono::minutes(2));
      context->connectFullMesh(keys, device);
      return context;
    });
    bench::run_cells(contestant, rank, size, argc, argv);

    // Gloo takes a peer's exit for an error, so nobody leaves before all have finished.
    store.set("done" + std::to_string(rank), {'1'});
    for (int peer = 0; peer < size; peer++) store.wait({"done" + std::to_string(peer)});
    std::_Exit(0);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

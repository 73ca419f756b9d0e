// The benchmark's cells on MPI.
#include <mpi.h>

#include "measure.h"

namespace {

// For the main thread.
class Mpi final : public bench::Contestant {
 public:
  void barrier() override { MPI_Barrier(MPI_COMM_WORLD); }

  void maximum(std::array<double, 2>& values) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), 2, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  }

  std::function<void(int)> bind(bench::Workload& work, const std::string&) override {
    float* const in = work.input.data();
    float* const out = work.output.data();
    const int count = static_cast<int>(work.output.size());
    const int block = static_cast<int>(work.block);
    const int rank = work.rank;
    const MPI_Comm all = MPI_COMM_WORLD;
    const MPI_Datatype type = MPI_FLOAT;

    if (work.is("allReduce") || work.is("varying")) {
      return [=, lengths = work.lengths.data()](int turn) {
        MPI_Allreduce(MPI_IN_PLACE, out, static_cast<int>(lengths[turn]), type, MPI_SUM, all);
      };
    }
    if (work.is("broadcast")) return [=](int turn) { MPI_Bcast(out, count, type, turn, all); };
    if (work.is("allGather")) return [=](int) { MPI_Allgather(in, block, type, out, block, type, all); };
    if (work.is("gather")) return [=](int turn) { MPI_Gather(in, block, type, out, block, type, turn, all); };
    if (work.is("scatter"))
      return [=](int turn) { MPI_Scatter(in, block, type, out, block, type, turn, all); };
    if (work.is("allToAll")) return [=](int) { MPI_Alltoall(in, block, type, out, block, type, all); };
    if (work.is("scan")) return [=](int) { MPI_Scan(MPI_IN_PLACE, out, count, type, MPI_SUM, all); };
    if (work.is("barrier")) return [=](int) { MPI_Barrier(all); };
    if (work.is("reduceScatter")) {
      return [=](int) { MPI_Reduce_scatter_block(in, out, block, type, MPI_SUM, all); };
    }
    if (work.is("reduce")) {
      return [=](int turn) {
        const bool root = rank == turn;
        MPI_Reduce(root ? MPI_IN_PLACE : out, root ? out : nullptr, count, type, MPI_SUM, turn, all);
      };
    }
    if (work.is("pingPong")) {
      return [=](int turn) {
        if (rank == turn) {
          MPI_Send(out, count, type, 1 - rank, 0, all);
        } else {
          MPI_Recv(out, count, type, 1 - rank, 0, all, MPI_STATUS_IGNORE);
        }
      };
    }
    throw std::invalid_argument("no such collective: " + work.collective);
  }
};

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  try {
    Mpi mpi;
    bench::run_cells(mpi, rank, size, argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "rank %d: %s\n", rank, error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}

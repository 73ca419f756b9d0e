// All use of MPI: packets between the processes of a job, in order for each pair of them.
#pragma once

#include <mpi.h>

#include <array>
#include <cstdint>
#include <cstring>
#include <list>
#include <random>
#include <span>
#include <vector>

namespace mpi_link {

inline constexpr size_t kLargestPayload = 64 * 1024;

struct Header {
  enum Kind : uint16_t { kOpen, kAccept, kRefuse, kData, kCredit, kClose };
  static constexpr uint16_t kVersion = 1;

  uint16_t version = kVersion;
  Kind kind;
  uint32_t credit = 0;
  uint64_t to;  // a link for kOpen, otherwise a connection
  uint64_t from;
};

// One for the process. Any thread may touch it, one at a time. An error in MPI ends the job, as is its way.
class PostOffice {
 public:
  // Blocks until all processes of the job have come here.
  PostOffice() {
    int initialized = 0;
    MPI_Initialized(&initialized);
    owns_mpi_ = !initialized;
    if (owns_mpi_) {
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_support_);
    } else {
      MPI_Query_thread(&thread_support_);
    }
    MPI_Comm_dup(MPI_COMM_WORLD, &comm_);
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size_);
    std::random_device random;
    job_ = uint64_t{random()} << 32 | random();
    MPI_Bcast(&job_, 1, MPI_UINT64_T, 0, comm_);
    for (Parcel& parcel : inbox_) expect(parcel);
  }

  // The engine calls from two threads, and code that set MPI up before us may call at the same time.
  bool thread_safe() const {
    return thread_support_ >= (owns_mpi_ ? MPI_THREAD_SERIALIZED : MPI_THREAD_MULTIPLE);
  }
  int rank() const { return rank_; }
  int size() const { return size_; }
  uint64_t job() const { return job_; }

  // `fill` writes the payload, which lives here until MPI is done with it.
  template <class Fill>
  void send(int rank, const Header& header, size_t size, Fill fill) {
    if (stopped()) return;
    Parcel& parcel = outbox_.emplace_back();
    parcel.bytes.resize(sizeof header + size);
    std::memcpy(parcel.bytes.data(), &header, sizeof header);
    fill(parcel.bytes.data() + sizeof header);
    MPI_Isend(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, rank, 0, comm_,
              &parcel.request);
  }

  void send(int rank, const Header& header) {
    send(rank, header, 0, [](char*) {});
  }

  // Calls `deliver(rank, header, payload)` for packets that have come.
  template <class Deliver>
  void poll(Deliver deliver) {
    if (stopped()) return;
    outbox_.remove_if([](Parcel& parcel) { return ended(parcel.request, MPI_STATUS_IGNORE); });
    // MPI fills the receives in the order in which they were posted, so taking them in turn keeps the order.
    MPI_Status status;
    for (size_t taken = 0; taken < inbox_.size() && ended(inbox_[next_].request, &status); ++taken) {
      Parcel& parcel = inbox_[next_];
      int size = 0;
      MPI_Get_count(&status, MPI_BYTE, &size);
      Header header{};
      std::memcpy(&header, parcel.bytes.data(), sizeof header);
      if (size >= static_cast<int>(sizeof header) && header.version == Header::kVersion) {
        deliver(status.MPI_SOURCE, header, std::span(parcel.bytes).first(size).subspan(sizeof header));
      }
      expect(parcel);
      next_ = (next_ + 1) % inbox_.size();
    }
  }

  // Calls `serve` until every process has come here, since the others may still need answers. Then ends MPI.
  template <class Serve>
  void stop(Serve serve) {
    if (stopped()) return;
    MPI_Request everyone;
    MPI_Ibarrier(comm_, &everyone);
    while (!ended(everyone, MPI_STATUS_IGNORE)) serve();
    for (Parcel& parcel : inbox_) {
      MPI_Cancel(&parcel.request);
      MPI_Request_free(&parcel.request);
    }
    for (Parcel& parcel : outbox_) MPI_Request_free(&parcel.request);
    stopped_ = true;
    if (owns_mpi_) MPI_Finalize();
  }

 private:
  struct Parcel {
    std::vector<char> bytes;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  static bool ended(MPI_Request& request, MPI_Status* status) {
    int flag = 0;
    MPI_Test(&request, &flag, status);
    return flag != 0;
  }

  bool stopped() const {
    int finalized = 0;
    if (!owns_mpi_) MPI_Finalized(&finalized);
    return stopped_ || finalized;
  }

  void expect(Parcel& parcel) {
    parcel.bytes.resize(sizeof(Header) + kLargestPayload);
    MPI_Irecv(parcel.bytes.data(), static_cast<int>(parcel.bytes.size()), MPI_BYTE, MPI_ANY_SOURCE, 0, comm_,
              &parcel.request);
  }

  bool owns_mpi_ = false;
  bool stopped_ = false;
  int thread_support_ = MPI_THREAD_SINGLE;
  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 0;
  uint64_t job_ = 0;
  std::array<Parcel, 8> inbox_;
  size_t next_ = 0;
  std::list<Parcel> outbox_;
};

}  // namespace mpi_link

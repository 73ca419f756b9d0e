// The mpi link: the table that the engine calls, and the start and end of MPI.
#include "allranks/addon.h"

#include <cinttypes>
#include <cstdlib>
#include <stdexcept>
#include <string>

#include "allranks/kit/table.h"
#include "streams.h"

namespace mpi_link {
namespace {

// Starts MPI at the first call. Never freed: an engine's thread may still call while the process exits.
Streams& streams() {
  static Streams* const instance = [] {
    auto* started = new Streams;
    // After a failure, ending MPI would wait for ranks that wait for this one. mpirun ends the job instead.
    on_exit(
        [](int status, void*) {
          if (status != 0) return;
          const std::lock_guard lock(streams().mutex);
          streams().stop();
        },
        nullptr);
    return started;
  }();
  return *instance;
}

// The engine's handle on a stream. Touched only inside the engine's calls into the link.
class Connection {
 public:
  explicit Connection(Stream& stream) : stream_(stream) { stream.announced = true; }
  Connection(const Connection&) = delete;
  ~Connection() {
    const std::lock_guard lock(streams().mutex);
    streams().remove(stream_);
  }

  int64_t send(const allranks_span* spans, size_t count) {
    const std::lock_guard lock(streams().mutex);
    return streams().send(stream_, spans, count);
  }

  int64_t receive(const allranks_span* spans, size_t count) {
    const std::lock_guard lock(streams().mutex);
    return streams().receive(stream_, spans, count);
  }

  const char* error() const {
    const std::lock_guard lock(streams().mutex);
    if (stream_.failure == ALLRANKS_UNREACHABLE) return "it is no address in this MPI job";
    return stream_.failure == ALLRANKS_REFUSED ? "its MPI process has closed that device"
                                               : "its MPI process has closed the connection";
  }

 private:
  Stream& stream_;
};

// One device. Its address is `<MPI rank>/<number of the link>`, and its domain is the job.
// Touched only inside the engine's calls into the link.
class Link {
 public:
  Link(const allranks_host& host, const allranks::kit::Options&) : host_(host) {
    const std::lock_guard lock(streams().mutex);
    if (!streams().office.thread_safe()) {
      throw std::runtime_error("This MPI does not allow calls from several threads. Use one that does.");
    }
    id_ = streams().new_id();
    streams().links.insert(id_);
    address_ = std::to_string(streams().office.rank()) + "/" + std::to_string(id_);
    domain_ = "mpi/" + std::to_string(streams().office.job());
  }
  Link(const Link&) = delete;

  ~Link() {
    const std::lock_guard lock(streams().mutex);
    streams().links.erase(id_);
    for (auto next = streams().all.begin(); next != streams().all.end();) {
      Stream& stream = (next++)->second;
      if (stream.link == id_) streams().remove(stream);
    }
  }

  void describe(allranks_link_info& info) const {
    info.address = address_.c_str();
    info.domain = domain_.c_str();
    info.descriptor = -1;
  }

  Connection* connect(const char* address, void* tag) {
    const std::lock_guard lock(streams().mutex);
    int rank = -1;
    uint64_t link = 0;
    const bool parsed = std::sscanf(address, "%9d/%18" SCNu64, &rank, &link) == 2;
    Stream& stream = streams().add(id_, rank);
    stream.tag = tag;
    if (parsed && rank >= 0 && rank < streams().office.size()) {
      streams().office.send(rank, {.kind = Header::kOpen, .to = link, .from = stream.id});
    } else {
      stream.failure = ALLRANKS_UNREACHABLE;
    }
    streams().last_traffic = Clock::now();
    return new Connection(stream);
  }

  void progress() {
    const std::lock_guard lock(streams().mutex);
    streams().poll();
    for (auto& [id, stream] : streams().all) {
      if (stream.link != id_) continue;
      if (!stream.announced) {
        auto* connection = reinterpret_cast<allranks_connection*>(new Connection(stream));
        stream.tag = host_.accepted(host_.engine, connection);
      }
      if (stream.ready()) host_.ready(host_.engine, stream.tag);
      if (stream.room > 0) stream.starved = false;
    }
  }

  // MPI has nothing to sleep on. So the engine naps, longer the longer all has been quiet.
  int64_t arm() {
    const std::lock_guard lock(streams().mutex);
    for (const auto& [id, stream] : streams().all) {
      if (stream.link == id_ && (stream.ready() || !stream.announced)) return 0;
    }
    const auto quiet = (Clock::now() - streams().last_traffic) / std::chrono::microseconds(1);
    return std::clamp<int64_t>(quiet / 8, kShortestNap, kLongestNap);
  }

 private:
  static constexpr int64_t kShortestNap = 20;
  static constexpr int64_t kLongestNap = 10'000;

  const allranks_host& host_;
  uint64_t id_ = 0;
  std::string address_;
  std::string domain_;
};

constexpr allranks_link_table kTable = allranks::kit::link_table<Link, Connection>("mpi");

// Starting MPI blocks, which no function of a link may, so JavaScript calls this first.
napi_value start(napi_env, napi_callback_info) {
  streams();
  return nullptr;
}

}  // namespace
}  // namespace mpi_link

NAPI_MODULE_INIT() {
  napi_value start;
  if (napi_create_function(env, "start", NAPI_AUTO_LENGTH, mpi_link::start, nullptr, &start) != napi_ok ||
      napi_set_named_property(env, exports, "start", start) != napi_ok) {
    return nullptr;
  }
  return allranks_export_link(env, exports, &mpi_link::kTable);
}

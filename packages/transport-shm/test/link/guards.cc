// What the link does with peers that are not what they should be.
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>

#include <random>

#include "rig.h"
#include "segment.h"
#include "socket.h"

namespace rig {
namespace {

namespace shm = allranks::shm;

// Connects properly, and then writes the shared memory by hand.
struct BrokenPeer {
  BrokenPeer() { shm::SendMemory(socket, memory); }

  Host host;
  shm::Descriptor socket = shm::Dial(host.info.address);
  shm::Descriptor memory = shm::Segment::Create();
  shm::Segment segment{memory};
};

const Case strangers("idle connections and garbage map no memory", [] {
  Host host;
  const shm::Descriptor idle = shm::Dial(host.info.address);
  allranks_connection* const waiting = host.Accept();
  CHECK(Discard(waiting) == 0 && Send(waiting, {1}) == 0 && table.arm(host.link) == -1);
  const shm::Descriptor probe = shm::Dial(host.info.address);
  CHECK(write(probe.get(), "GET / HTTP/1.0\r\n\r\n", 18) == 18);
  CHECK(host.WaitForEnd(host.Accept()) == ALLRANKS_REJECTED && Mappings() == 0);
});

const Case bad_memory("memory that could shrink, or is too small, is not mapped", [] {
  for (const bool sealed : {false, true}) {
    Host host;
    const shm::Descriptor memory(memfd_create("test", MFD_ALLOW_SEALING));
    CHECK(ftruncate(memory.get(), sealed ? 4096 : sizeof(shm::Layout)) == 0);
    if (sealed) CHECK(fcntl(memory.get(), F_ADD_SEALS, F_SEAL_SHRINK) == 0);
    const shm::Descriptor socket = shm::Dial(host.info.address);
    shm::SendMemory(socket, memory);
    CHECK(host.WaitForEnd(host.Accept()) == ALLRANKS_REJECTED && Mappings() == 0);
  }
});

const Case bad_records("a record that points out of bounds ends the connection", [] {
  for (const shm::Record record : {shm::Record{1, 57, 0, 0},
                                   {1, 0, 0, 0},
                                   {1, 0, 0, shm::kAreaSize + 1},
                                   {1, 8, shm::kAreaSize / 64 - 1, 65},
                                   {1, 0, 0xffff, 0xffffff}}) {
    BrokenPeer peer;
    peer.segment->ends[0].slots[0].word = record.Pack();
    allranks_connection* const connection = peer.host.Accept();
    Bytes read;
    CHECK(Drain(connection, read) == ALLRANKS_REJECTED && read.empty());
    CHECK(std::strstr(table.error(connection), "corrupted") != nullptr);
  }
});

const Case bad_release("releasing more than was sent ends the connection", [] {
  BrokenPeer peer;
  peer.segment->ends[0].released.store(1000);
  allranks_connection* const connection = peer.host.Accept();
  const Bytes bytes(4 << 20);
  CHECK(Send(connection, bytes) == ALLRANKS_REJECTED);
});

const Case scribbles("random words in the shared memory never lead outside the peer's half of it", [] {
  std::mt19937_64 random(1);
  const Bytes bytes(70'000);
  size_t ranges = 0;
  for (int round = 0; round < 100; round++) {
    BrokenPeer peer;
    allranks_connection* const connection = peer.host.Accept();
    shm::End& end = peer.segment->ends[0];
    // A first record that names the start of the area tells where the link has mapped it.
    end.slots[0].word = shm::Record{1, 0, 0, 1}.Pack();
    const void* data;
    CHECK(table.peek(connection, &data) == 1);
    const auto* const area = static_cast<const uint8_t*>(data);
    table.consume(connection, 1);
    for (uint16_t sequence = 2; sequence < 200; sequence++) {
      end.released.store(random() % 8 == 0 ? random() % (3 * sequence) : end.released.load());
      end.wake_for.store(random());
      end.slots[(sequence - 1) % shm::kSlotCount].word = (random() & 0x1fffffffff000000) | sequence;
      if (Send(connection, bytes) < 0) break;
      const int64_t size = table.peek(connection, &data);
      if (size < 0) break;
      CHECK(data >= area && static_cast<const uint8_t*>(data) + size <= area + shm::kAreaSize);
      table.consume(connection, size);
      ranges++;
    }
  }
  CHECK(ranges > 10);
});

const Case foreign_address("an address of another kind is not dialled", [] {
  const std::string address = shm::RandomAddress().replace(1, 3, "not");
  sockaddr_un name{AF_UNIX, {}};
  address.copy(name.sun_path + 1, address.size() - 1, 1);
  const shm::Descriptor other(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0));
  CHECK(bind(other.get(), reinterpret_cast<sockaddr*>(&name), sizeof name.sun_family + address.size()) == 0);
  CHECK(listen(other.get(), 1) == 0);
  Host host;
  CHECK(host.WaitForEnd(host.Connect(address.c_str())) == ALLRANKS_REJECTED);
  CHECK(accept(other.get(), nullptr, nullptr) == -1);
});

const Case other_user("as root: another user has another domain, and both ends refuse it", [] {
  Host host;
  const pid_t child = fork();
  if (child == 0) {
    CHECK(setuid(12345) == 0 && prctl(PR_SET_DUMPABLE, 1) == 0);
    Host guest;
    CHECK(std::strcmp(guest.info.domain, host.info.domain) != 0);
    CHECK(guest.WaitForEnd(guest.Connect(host.info.address)) == ALLRANKS_REJECTED);
    _exit(0);
  }
  int status;
  CHECK(waitpid(child, &status, 0) == child && status == 0);
  host.Wait();
  CHECK(host.accepted.empty() && !host.IsRung());
});

const Case no_descriptors("a lack of descriptors names the limit, and the listener recovers without spinning",
                          [] {
                            Host dialler, listener;
                            Send(dialler.Connect(listener.info.address), {7});
                            rlimit limit;
                            getrlimit(RLIMIT_NOFILE, &limit);
                            const rlimit none{3, limit.rlim_max};
                            setrlimit(RLIMIT_NOFILE, &none);
                            allranks_connection* const failed = dialler.Connect(listener.info.address);
                            listener.Wait();
                            setrlimit(RLIMIT_NOFILE, &limit);
                            CHECK(Discard(failed) == ALLRANKS_EXHAUSTED &&
                                  std::strstr(table.error(failed), "ulimit -n") != nullptr);
                            CHECK(listener.exhausted.find("ulimit -n") != std::string::npos &&
                                  !listener.IsRung());
                            Bytes read;
                            CHECK(Drain(listener.Accept(), read) == 0 && read == Bytes{7});
                          });

}  // namespace
}  // namespace rig

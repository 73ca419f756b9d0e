#include "socket.h"

#include <fcntl.h>
#include <sys/random.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <cinttypes>
#include <cstdio>
#include <cstring>

#include "failure.h"
#include "layout.h"

namespace allranks::shm {
namespace {

constexpr std::string_view kPrefix = "@allranks-";
constexpr size_t kAddressSize = kPrefix.size() + 32;

struct Greeting {
  char magic[4] = {'a', 'r', 's', 'm'};
  uint32_t version = kVersion;
};

// A greeting with room for a descriptor, as sendmsg and recvmsg take it.
struct Envelope {
  Envelope() {
    message.msg_iov = &span;
    message.msg_iovlen = 1;
    message.msg_control = control;
    message.msg_controllen = sizeof control;
  }

  void Enclose(const Descriptor& memory) {
    cmsghdr* const header = CMSG_FIRSTHDR(&message);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    header->cmsg_len = CMSG_LEN(sizeof(int));
    const int number = memory.get();
    std::memcpy(CMSG_DATA(header), &number, sizeof number);
  }

  // Padding leaves room for a second descriptor. Each one that arrived is ours to close.
  Descriptor TakeEnclosure() {
    Descriptor memory;
    const cmsghdr* const header = CMSG_FIRSTHDR(&message);
    if (header == nullptr || header->cmsg_level != SOL_SOCKET || header->cmsg_type != SCM_RIGHTS)
      return memory;
    for (size_t at = 0; CMSG_LEN(at + sizeof(int)) <= header->cmsg_len; at += sizeof(int)) {
      int number;
      std::memcpy(&number, CMSG_DATA(header) + at, sizeof number);
      memory = Descriptor(number);
    }
    return memory;
  }

  Greeting greeting;
  iovec span{&greeting, sizeof greeting};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(int))] = {};
  msghdr message{};
};

// Makes a socket and calls bind or connect on it.
Descriptor Open(std::string_view address, int (*call)(int, const sockaddr*, socklen_t), const char* action) {
  // An address comes from a peer, and must not lead us to some other program's socket.
  if (address.size() != kAddressSize || !address.starts_with(kPrefix)) {
    throw Failure{ALLRANKS_REJECTED, "the address is not one of the shm transport"};
  }
  sockaddr_un name{AF_UNIX, {}};
  address.substr(1).copy(name.sun_path + 1, kAddressSize);
  Descriptor result(socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!result) throw SystemFailure("make a Unix socket", ALLRANKS_REJECTED);
  if (call(result.get(), reinterpret_cast<sockaddr*>(&name),
           offsetof(sockaddr_un, sun_path) + kAddressSize) != 0) {
    // EAGAIN is a full backlog, which is worth another try.
    throw SystemFailure(action, errno == ECONNREFUSED ? ALLRANKS_REFUSED
                                : errno == EAGAIN     ? ALLRANKS_CLOSED
                                                      : ALLRANKS_REJECTED);
  }
  return result;
}

// A kernel without this kind of namespace has no such file, and all of its processes are in the same one.
std::string Namespace(const char* path) {
  struct stat file;
  if (stat(path, &file) == 0) return std::to_string(file.st_ino);
  if (errno == ENOENT) return "0";
  throw SystemFailure("read /proc/self/ns");
}

}  // namespace

std::string Domain() {
  char boot[36];
  const Descriptor file(open("/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC));
  if (!file || read(file.get(), boot, sizeof boot) != sizeof boot) {
    throw SystemFailure("read /proc/sys/kernel/random/boot_id");
  }
  // Abstract sockets belong to a network namespace, and a user id means something only in its user namespace.
  return "shm" + std::to_string(kVersion) + " boot " + std::string(boot, sizeof boot) + " net " +
         Namespace("/proc/self/ns/net") + " user " + Namespace("/proc/self/ns/user") + " uid " +
         std::to_string(geteuid());
}

uint64_t RandomWord() {
  uint64_t word;
  while (getrandom(&word, sizeof word, 0) != sizeof word) {
    if (errno != EINTR) throw SystemFailure("get random bytes");
  }
  return word;
}

std::string RandomAddress() {
  char digits[33];
  std::snprintf(digits, sizeof digits, "%016" PRIx64 "%016" PRIx64, RandomWord(), RandomWord());
  return std::string(kPrefix) + digits;
}

Descriptor Listen(std::string_view address) {
  Descriptor listener = Open(address, bind, "bind a Unix socket");
  if (listen(listener.get(), 4096) != 0) throw SystemFailure("listen on a Unix socket");
  return listener;
}

Descriptor Dial(std::string_view address) {
  return Open(address, connect, "connect to the peer's Unix socket");
}

std::optional<pid_t> PeerOfSameUser(const Descriptor& socket) {
  ucred peer;
  socklen_t size = sizeof peer;
  if (getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0 || peer.uid != geteuid()) {
    return std::nullopt;
  }
  return peer.pid;
}

void SendMemory(const Descriptor& socket, const Descriptor& memory) {
  Envelope envelope;
  envelope.Enclose(memory);
  // Too many descriptors in flight (ETOOMANYREFS) passes as the peers accept, so the engine may try again.
  if (sendmsg(socket.get(), &envelope.message, MSG_NOSIGNAL) != sizeof(Greeting)) {
    throw SystemFailure("pass shared memory to the peer");
  }
}

Descriptor ReceiveMemory(const Descriptor& socket) {
  Envelope envelope;
  const ssize_t size = recvmsg(socket.get(), &envelope.message, MSG_CMSG_CLOEXEC);
  if (size < 0 && errno == EAGAIN) return Descriptor();
  if (size <= 0) throw Failure{ALLRANKS_CLOSED, "the peer left before it passed its memory"};

  Descriptor memory = envelope.TakeEnclosure();
  const Greeting expected;
  const bool greeted =
      size == sizeof expected && std::memcmp(&envelope.greeting, &expected, sizeof expected) == 0;
  if (greeted && memory) return memory;
  if (greeted && (envelope.message.msg_flags & MSG_CTRUNC) != 0) {
    errno = EMFILE;
    throw SystemFailure("receive the peer's shared memory");
  }
  throw Failure{ALLRANKS_REJECTED,
                "the peer does not speak version " + std::to_string(kVersion) + " of the shm transport"};
}

bool SendArena(const Descriptor& socket, const Descriptor& arena) {
  Envelope envelope;
  envelope.span.iov_len = 1;
  envelope.Enclose(arena);
  return sendmsg(socket.get(), &envelope.message, MSG_NOSIGNAL) == 1;
}

bool ReceiveWakeUps(const Descriptor& socket, Descriptor& arena) {
  char wake_ups[64];
  Envelope envelope;
  envelope.span = {wake_ups, sizeof wake_ups};
  const ssize_t size = recvmsg(socket.get(), &envelope.message, MSG_CMSG_CLOEXEC);
  if (size < 0 && errno == EAGAIN) return false;
  if (size <= 0) throw Failure{ALLRANKS_CLOSED, "the peer closed the connection or died"};
  arena = envelope.TakeEnclosure();
  return true;
}

}  // namespace allranks::shm

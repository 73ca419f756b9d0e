// The Unix socket of a connection. It carries the rings' descriptor, and then wake-ups, one of which may
// bring an arena's. Nothing here blocks, and all failures are thrown as Failure.
#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>

#include "descriptor.h"

namespace allranks::shm {

// Equal for two processes exactly when they can reach and will accept each other's sockets.
std::string Domain();

// A name in the abstract namespace, which leaves nothing in the file system.
std::string RandomAddress();
Descriptor Listen(std::string_view address);
Descriptor Dial(std::string_view address);

// The id of the process at the other end, 0 if it is outside our pid namespace, or nothing if it is another
// user's.
std::optional<pid_t> PeerOfSameUser(const Descriptor& socket);

void SendMemory(const Descriptor& socket, const Descriptor& memory);
// Empty if nothing has arrived yet.
Descriptor ReceiveMemory(const Descriptor& socket);

// Says whether it has gone out.
bool SendArena(const Descriptor& socket, const Descriptor& arena);
// Reads wake-ups, and says whether there were any. Sets `arena` if they brought one.
bool ReceiveWakeUps(const Descriptor& socket, Descriptor& arena);

uint64_t RandomWord();

}  // namespace allranks::shm

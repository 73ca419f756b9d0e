// Tells a firewall's refusal from that of a host at which nobody listens, on Linux.
#pragma once

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <cstdint>

namespace allranks::kit {

// For a socket whose dial was refused. A host answers with a TCP segment and most firewalls by ICMP, and both
// give the same error.
inline bool was_refused_by_firewall(int fd) {
  // The kernel's tcp_info, of which libc's headers have only the start.
  struct {
    uint8_t earlier[136];
    uint32_t segments_out;
    uint32_t segments_in;
  } info{};
  socklen_t size = sizeof info;
  return getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size) == 0 && info.segments_out > 0 &&
         info.segments_in == 0;
}

}  // namespace allranks::kit

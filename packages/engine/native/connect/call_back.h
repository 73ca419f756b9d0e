// How a rank gets a connection to a peer that can only dial out: it asks that peer to dial, by way of the
// connections that stand. Only under the engine's lock.
//
// The request goes both ways round the ring of ranks. Each rank hands it as far on as it can without passing
// the peer, so it arrives wherever neighbours in the ring are connected. A rank that knows the peer to have
// left sends that back in the same way.
#pragma once

#include "wire/bytes.h"

namespace allranks {

class Context;

// Connects to the neighbours on other hosts, since either of two may be the only one that can dial.
void JoinRing(Context& context);
void AskToCallBack(Context& context, int peer);
// Says whether the payload is a request.
[[nodiscard]] bool OnCallBack(Context& context, ByteView payload);

}  // namespace allranks

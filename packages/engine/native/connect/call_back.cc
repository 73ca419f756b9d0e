#include "connect/call_back.h"

#include "channels/context.h"

namespace allranks {
namespace {

struct CallBack {
  int32_t asker;
  int32_t asked;
  int32_t direction;  // 1 or -1
  int32_t has_left;   // not 0 on the way back to the asker
};

Pair& PairAlongRing(const Context& context, int direction, int distance) {
  return context.pair((context.rank() + context.size() + direction * distance) % context.size());
}

void HandOn(const Context& context, const CallBack& request) {
  const int size = context.size();
  const int target = request.has_left != 0 ? request.asker : request.asked;
  for (int distance = (size + request.direction * (target - context.rank())) % size; distance > 0;
       distance--) {
    Pair& next = PairAlongRing(context, request.direction, distance);
    if (next.is_open()) return next.outbox().Control({.kind = FrameKind::kCallBack}, BytesOf(request));
  }
}

}  // namespace

void JoinRing(Context& context) {
  for (const int direction : {1, -1}) {
    for (int distance = 1; distance < context.size(); distance++) {
      Pair& next = PairAlongRing(context, direction, distance);
      if (next.listener() == nullptr || next.end() != nullptr) continue;
      if (direction == 1 || !next.route().same_host) next.Connect(Pair::Need::kWatch);
      break;
    }
  }
}

void AskToCallBack(Context& context, int peer) {
  for (const int direction : {1, -1}) HandOn(context, {context.rank(), peer, direction, 0});
}

bool OnCallBack(Context& context, ByteView payload) {
  const auto is_rank = [&](int rank) { return rank >= 0 && rank < context.size(); };
  CallBack request{};
  if (!Take(payload, request) || !is_rank(request.asker) || !is_rank(request.asked) ||
      request.asker == request.asked || (request.direction != 1 && request.direction != -1)) {
    return false;
  }
  Pair& asked = context.pair(request.asked);
  if (request.has_left != 0 && request.asker == context.rank()) {
    asked.OnSaidToHaveLeft();
  } else if (request.has_left == 0 && request.asked == context.rank()) {
    context.pair(request.asker).Connect(Pair::Need::kWatch);
  } else if (request.has_left == 0 && asked.end() != nullptr && asked.end()->kind == FailureKind::kLeft) {
    for (const int direction : {1, -1}) HandOn(context, {request.asker, request.asked, direction, 1});
  } else {
    HandOn(context, request);
  }
  return true;
}

}  // namespace allranks

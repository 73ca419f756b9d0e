// The records that set up a verbs connection, in pieces. What is done with one needs an adapter, and is not
// covered here.
#include "../native/control.h"
#include "socket_pair.h"

namespace allranks::fuzz {
namespace {

constexpr size_t kVerbsRecordSize = verbs::Control::kRecordSize;

void RunVerbs(Input& input) try {
  verbs::Control control(SocketPair::poller());
  const SocketPair sockets(control);
  size_t unread = 0;
  while (!input.empty()) {
    const ByteView piece = input.Blob();
    if (piece.empty()) continue;
    sockets.Write(piece.data(), piece.size());
    for (unread += piece.size(); control.read(); unread -= kVerbsRecordSize) {
      Expect(unread >= kVerbsRecordSize, "no record is read before all of it has come");
    }
    Expect(unread < kVerbsRecordSize, "every whole record is read");
  }
} catch (const verbs::Failure& failure) {
  Expect(failure.code == ALLRANKS_REFUSED || failure.code == ALLRANKS_REJECTED, "bad bytes are turned away");
}

std::vector<Seed> VerbsSeeds() {
  Bytes record{'A', 'R', 'i', 'b', 'v', 1, verbs::Record::kHello};
  record.resize(kVerbsRecordSize, 7);
  return {Seed().Blob(record).Blob(ByteView(record).first(3)).Blob(ByteView(record).subspan(3))};
}

}  // namespace

const Target kVerbsRecords{"verbs-records", RunVerbs, VerbsSeeds};

}  // namespace allranks::fuzz

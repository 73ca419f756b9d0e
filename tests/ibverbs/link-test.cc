// What the link promises and no call of the engine can provoke, such as keys that were tampered with.
#include <random>
#include <set>

#include "link-ends.h"
#include "watched-device.h"

namespace {

using allranks::verbs::RemoteRange;

constexpr uint32_t kBoth = ALLRANKS_READ | ALLRANKS_WRITE;

void streams_both_ways_in_pieces_of_any_size() {
  Pair pair;
  Array from_a(700'001, 1), from_b(900'003, 2);
  size_t sent_a = 0, sent_b = 0;
  std::mt19937 random(7);
  const auto push = [&](End& end, Array& data, size_t& sent) {
    for (int64_t taken = 1; taken > 0 && sent < data.bytes.size(); sent += taken) {
      const size_t size = 1 + random() % (random() % 4 == 0 ? 40'000 : 300);
      taken = end.send(data.bytes.data() + sent, std::min(size, data.bytes.size() - sent));
      CHECK(taken >= 0);
    }
  };
  pair.until([&] {
    CHECK(pair.a.read() == 0 && pair.b.read() == 0);
    push(pair.a, from_a, sent_a);
    push(pair.b, from_b, sent_b);
    return pair.b.received.size() >= from_a.bytes.size() && pair.a.received.size() >= from_b.bytes.size();
  });
  CHECK(pair.b.received == from_a.bytes && pair.a.received == from_b.bytes);
}

void delivers_what_was_sent_before_a_disconnect() {
  Pair pair;
  Array data(100'000, 3);
  CHECK(pair.a.send(data.bytes.data(), data.bytes.size()) == 100'000);
  pair.a.disconnect();
  pair.until([&] { return pair.b.read() != 0; });
  CHECK(pair.b.read() == ALLRANKS_CLOSED && pair.b.received == data.bytes);
}

void moves_more_than_the_largest_message_of_soft_roce() {
  constexpr size_t kSize = (8 << 20) + 4099;
  Array remote(kSize, 4), local(kSize, 5);
  Pair pair;
  CHECK(pair.get(local.all(), pair.b.expose(remote.all(), ALLRANKS_READ)) == 0 &&
        local.bytes == remote.bytes);
  Array other(kSize, 6);
  CHECK(pair.put(other.all(), pair.b.expose(remote.all(), kBoth)) == 0 && other.bytes == remote.bytes);
}

void moves_memory_that_is_in_no_array() {
  for (const size_t size : {1, 70'001, (1 << 20) + 1}) {
    Array remote(size, 7), local(size, 8), other(size, 9);
    remote.id = local.id = other.id = 0;
    Pair pair;
    const allranks_key key = pair.b.expose(remote.all(), kBoth);
    CHECK(pair.get(local.all(), key) == 0 && local.bytes == Array(size, 7).bytes);
    CHECK(pair.put(other.all(), key) == 0 && remote.bytes == Array(size, 9).bytes);
  }
}

void needs_nothing_from_the_owner_of_the_memory() {
  Array remote(100'000, 19), local(100'000, 20), back(100'000, 21);
  Pair pair;
  const allranks_key key = pair.b.expose(remote.all(), kBoth);
  CHECK(pair.get(back.all(), key) == 0);
  pair.a.start(table.put, local.all(), key);
  const uint64_t last = pair.a.start(table.get, back.all(), key);
  run_until(pair.a, pair.a, [&] { return pair.a.ended.contains(last); });
  CHECK(remote.bytes == local.bytes && back.bytes == local.bytes);
}

void grants_only_the_range_and_only_until_conceal() {
  for (const char* windows : {"1", "0"}) {
    Array remote(20'000, 10), local(1000, 11);
    Pair pair({allranks_option{"memory_windows", windows}});
    const allranks_key key = pair.b.expose(remote.part(5001, 1000), ALLRANKS_READ);
    // A key that claims more than it was given gets past this end's check, so the device must refuse it.
    RemoteRange wider = RemoteRange::decode(key);
    wider.address -= 1;
    wider.size += 2;
    CHECK(pair.get(local.all(), wider.encode(), 0) == ALLRANKS_DENIED);
    CHECK(pair.get(local.all(), wider.encode(), 2) == ALLRANKS_DENIED);
    CHECK(pair.get(local.all(), key, 1) == ALLRANKS_DENIED);
    CHECK(pair.put(local.all(), key) == ALLRANKS_DENIED && remote.bytes == Array(20'000, 10).bytes);
    CHECK(pair.get(local.all(), key) == 0);
    CHECK(std::equal(local.bytes.begin(), local.bytes.end(), remote.bytes.begin() + 5001));
    pair.b.conceal_last();
    pair.b.expose(remote.part(5001, 1000), ALLRANKS_READ);
    CHECK(pair.get(local.all(), key) == ALLRANKS_DENIED);
    pair.check_usable();
  }
}

// The upper 24 bits of a key name its window. Soft-RoCE does not soon give a freed number out again.
uint32_t window_of(const allranks_key& key) { return RemoteRange::decode(key).key >> 8; }

void reuses_a_window_but_never_one_of_its_keys() {
  Array arrays[] = {{1000, 22}, {1000, 23}}, local(1000, 24);
  Pair pair;
  std::vector<allranks_key> dead;
  std::set<uint32_t> keys, windows;
  for (size_t round = 0; round < 300; ++round) {
    Array& shown = arrays[round % 2];
    const allranks_key key = pair.b.expose(shown.all(), ALLRANKS_READ);
    CHECK(keys.insert(RemoteRange::decode(key).key).second);
    windows.insert(window_of(key));
    // A message takes two of a window's 256 keys, so the first would be back in round 128.
    const bool probe = round == 1 || round == 2 || round == 128 || round == 256;
    if (probe) CHECK(pair.get(local.all(), dead[0]) == ALLRANKS_DENIED);
    if (probe || round % 127 == 0) CHECK(pair.get(local.all(), key) == 0 && local.bytes == shown.bytes);
    pair.b.conceal_last();
    if (probe) CHECK(pair.get(local.all(), key) == ALLRANKS_DENIED);
    dead.push_back(key);
  }
  CHECK(windows.size() == 3);
}

void keeps_a_bounded_number_of_windows() {
  constexpr size_t kKept = allranks::verbs::Windows::kMostIdle, kAtOnce = kKept + 10;
  Array remote(1000, 25);
  End end;
  std::set<uint32_t> windows;
  for (int round = 0; round < 2; ++round) {
    for (size_t i = 0; i < kAtOnce; ++i) windows.insert(window_of(end.expose(remote.all(), ALLRANKS_READ)));
    while (!end.handles.empty()) end.conceal_last();
  }
  CHECK(windows.size() == 2 * kAtOnce - kKept);
}

void hides_a_new_array_from_a_key_that_the_device_gives_out_again() {
  Array remote(1000, 26), local(1000, 27);
  Pair pair;
  RemoteRange old = RemoteRange::decode(pair.b.expose(remote.all(), ALLRANKS_READ));
  pair.b.conceal_last();
  // The array is collected, and the next one gets its memory.
  table.forget(pair.b.link, std::exchange(remote.id, ++Array::last_id));
  const allranks_key key = pair.b.expose(remote.all(), ALLRANKS_READ);
  old.key = RemoteRange::decode(key).key;
  CHECK(pair.get(local.all(), old.encode()) == ALLRANKS_DENIED);
  CHECK(pair.get(local.all(), key) == 0 && local.bytes == remote.bytes);
}

void gives_every_queue_pair_the_partition_and_the_timeout() {
  const auto check = [](const std::vector<allranks_option>& options, int index, int timeout) {
    const WatchedDevice device;
    Array remote(1000, 28), local(1000, 29);
    Pair pair(options);
    CHECK(pair.get(local.all(), pair.b.expose(remote.all(), ALLRANKS_READ)) == 0);
    // At least the two of the stream, the two of the transfer, and the one that binds.
    CHECK(device.pkey_indexes.size() >= 5 && device.ack_timeouts.size() >= 5);
    for (const int each : device.pkey_indexes) CHECK(each == index);
    for (const int each : device.ack_timeouts) CHECK(each == timeout);
  };
  check({}, 0, 18);
  check({{"pkey_index", "2"}, {"ack_timeout", "21"}}, 2, 21);
}

void refuses_a_partition_key_that_is_empty_or_not_there() {
  const WatchedDevice device;
  for (const auto& [index, complaint] : {std::pair("1", "has an empty partition key 1: set `pkeyIndex`"),
                                         std::pair("3", "has an empty partition key 3"),
                                         std::pair("4", "has no partition key 4, as its table ends at 3")}) {
    std::string error;
    try {
      const End end({allranks_option{"pkey_index", index}});
    } catch (const std::runtime_error& failure) {
      error = failure.what();
    }
    CHECK(error.find(complaint) != std::string::npos);
  }
}

void repeats_the_transfers_that_a_dead_key_flushed() {
  constexpr size_t kCount = 40, kSize = 10'000;
  Array at_a(kCount * kSize, 12), at_b(kCount * kSize, 13), to_a(kCount * kSize, 14),
      to_b(kCount * kSize, 15);
  Pair pair;
  const allranks_key key_a = pair.a.expose(at_a.all(), kBoth), key_b = pair.b.expose(at_b.all(), kBoth);
  const allranks_key dead = pair.b.expose(at_b.all(), kBoth);
  pair.b.conceal_last();
  Array spare(kSize, 16);
  std::map<uint64_t, int> expected_a, expected_b;
  for (size_t i = 0; i < kCount; ++i) {
    expected_a[pair.a.start(table.get, to_a.part(i * kSize, kSize), key_b, i * kSize)] = 0;
    expected_b[pair.b.start(table.put, to_b.part(i * kSize, kSize), key_a, i * kSize)] = 0;
    if (i % 9 == 2)
      expected_a[pair.a.start(i % 2 ? table.put : table.get, spare.all(), dead)] = ALLRANKS_DENIED;
  }
  pair.until([&] { return pair.a.ended.size() == expected_a.size() && pair.b.ended.size() == kCount; });
  CHECK(pair.a.ended == expected_a && pair.b.ended == expected_b);
  CHECK(to_a.bytes == Array(kCount * kSize, 13).bytes && at_a.bytes == to_b.bytes);
  pair.check_usable();
}

void fails_the_transfers_to_a_peer_that_has_gone() {
  Array remote(100'000, 17), local(100'000, 18);
  Pair pair;
  const allranks_key key = pair.b.expose(remote.all(), kBoth);
  CHECK(pair.get(local.all(), key) == 0);
  pair.b.disconnect();
  CHECK(pair.get(local.all(), key) == ALLRANKS_CLOSED);
  CHECK(pair.get(local.all(), key) == ALLRANKS_CLOSED && pair.a.read() == ALLRANKS_CLOSED);
}

void turns_away_a_caller_without_the_token() {
  End a, b;
  const std::string address = b.info.address;
  a.connection = table.connect(a.link, (address.substr(0, address.find('/')) + "/1").c_str(), &a);
  run_until(a, b, [&] { return a.read() != 0; });
  CHECK(a.read() == ALLRANKS_REFUSED && b.read() == ALLRANKS_CLOSED);
}

void survives_any_record_on_its_socket() {
  End b;
  const std::string address = b.info.address;
  const uint64_t token = htole64(std::stoull(address.substr(address.find('/') + 1)));
  const auto listener = allranks::kit::SocketAddress::from(
      *allranks::kit::Endpoint::parse(address.substr(0, address.find('/'))));
  std::mt19937 random(8);
  for (int round = 0; round < 100; ++round) {
    uint8_t record[48];
    for (uint8_t& byte : record) byte = static_cast<uint8_t>(random());
    if (round % 5 != 0) std::memcpy(record, "ARibv\1", 6);
    // With the token, every kind but a hello: that would have the device look for a random address.
    record[6] = static_cast<uint8_t>(round % 9);
    if (record[6] != 1) std::memcpy(record + 8, &token, sizeof token);
    {
      const allranks::kit::Descriptor stranger(socket(AF_INET, SOCK_STREAM, 0));
      CHECK(connect(stranger.get(), listener->get(), listener->size()) == 0);
      CHECK(write(stranger.get(), record, round % 4 == 0 ? 1 + random() % 47 : 48) > 0);
    }
    run_until(b, b, [&] { return b.connection != nullptr && b.read() != 0; });
    CHECK(b.received.empty());
    b.disconnect();
  }
}

}  // namespace

#define CASE(name) std::pair<const char*, void (*)()>(#name, name)

int main() {
  int failures = 0;
  for (const auto& [name, run] : {
           CASE(streams_both_ways_in_pieces_of_any_size),
           CASE(delivers_what_was_sent_before_a_disconnect),
           CASE(moves_more_than_the_largest_message_of_soft_roce),
           CASE(moves_memory_that_is_in_no_array),
           CASE(needs_nothing_from_the_owner_of_the_memory),
           CASE(grants_only_the_range_and_only_until_conceal),
           CASE(reuses_a_window_but_never_one_of_its_keys),
           CASE(keeps_a_bounded_number_of_windows),
           CASE(hides_a_new_array_from_a_key_that_the_device_gives_out_again),
           CASE(gives_every_queue_pair_the_partition_and_the_timeout),
           CASE(refuses_a_partition_key_that_is_empty_or_not_there),
           CASE(repeats_the_transfers_that_a_dead_key_flushed),
           CASE(fails_the_transfers_to_a_peer_that_has_gone),
           CASE(turns_away_a_caller_without_the_token),
           CASE(survives_any_record_on_its_socket),
       }) {
    try {
      run();
      std::printf("ok %s\n", name);
    } catch (const std::exception& failure) {
      std::printf("not ok %s: %s\n", name, failure.what());
      ++failures;
    }
    std::fflush(stdout);
  }
  return failures > 0;
}

// Each target has valid `seeds`, and a `run` that takes an input in pieces and records in `seen` what it made
// of them. It may refuse the input as the product does. Anything else that it throws is a finding.
import assert from 'node:assert/strict';
import { encodeLine, HEADER, LineReader, versionOf } from '../dist/log/file-format.js';
import { decodeRecord } from '../dist/log/replica.js';
import { Table } from '../dist/table.js';
import { Service } from '../dist/tcp/service.js';
import { Decoder, FormatError } from '../dist/wire/decoder.js';
import { encode, u32Fields } from '../dist/wire/encoder.js';
import { greetClient, greetServer, OUR_PING, PING } from '../dist/wire/handshake.js';
import * as replies from '../dist/wire/replies.js';
import { encodeRequest, isMutation, parseRequest } from '../dist/wire/requests.js';

const [key, keys, value] = ['k', ['k', 'queue', 'é'], Buffer.from('12')];
const REQUESTS = [
  { op: 'ping', word: OUR_PING },
  ...['wait', 'check', 'multiGet'].map((op) => ({ op, keys })),
  { op: 'barrier', key, worldSize: 2n },
  ...['set', 'append', 'queuePush'].map((op) => ({ op, key, value })),
  { op: 'add', key, amount: -5n },
  { op: 'compareSet', key, expected: value, desired: Buffer.from('text') },
  { op: 'multiSet', keys, values: [value, Buffer.alloc(0), value] },
  ...['get', 'queueLen', 'queuePop', 'deleteKey'].map((op) => ({ op, key })),
  ...['cancelWait', 'numKeys', 'listKeys'].map((op) => ({ op })),
];
const RECORDS = REQUESTS.filter(isMutation).map((mutation) => encodeRequest(mutation));
const OPENING = Buffer.concat([Buffer.from('00cef7853c', 'hex'), PING]);
const ID = 'ab'.repeat(12);
const ignore = () => {};

/** Checks that a parser never makes its reader gather more than `limit` bytes for one field. */
function* bounded(limit, parser) {
  for (let step = parser.next(); ; step = parser.next(yield step.value)) {
    if (step.done) return step.value;
    assert.ok(step.value <= limit, `a parser asks for ${step.value} bytes`);
  }
}

/** Reads one message after another, with the parser that `next` gives, until it gives none. */
function decode(pieces, next, visit) {
  const decoder = new Decoder();
  let parser = next();
  for (const piece of pieces) {
    decoder.push(piece);
    while (parser) {
      const message = decoder.read(() => parser);
      if (!message) break;
      visit(message.value);
      parser = next();
    }
  }
}

const requests = {
  seeds: [...REQUESTS.map((each) => [each]), REQUESTS].map((list) =>
    Buffer.concat(list.map((each) => encodeRequest(each))),
  ),
  run(pieces, seen) {
    const service = new Service();
    const peers = [true, false].map((ours) => ({
      ours,
      reply: (fields) => seen.push(encode(fields, 'latin1')),
    }));
    const input = Buffer.concat(pieces);
    let at = 0;
    const visit = (request) => {
      seen.push(request.op);
      // Encoding a request again must give the bytes that it came from.
      const bytes = encodeRequest(request, '', 'latin1');
      assert.deepEqual(bytes, input.subarray(at, at + bytes.length));
      at += bytes.length;
      service.handle(peers[at % 2], request);
    };
    decode(pieces, () => bounded(8 * 2 ** 20, parseRequest('latin1')), visit);
    for (const peer of peers) service.cancelWait(peer);
    assert.deepEqual(
      peers.map((peer) => service.waitBytes(peer)),
      [0, 0],
    );
  },
};

const REPLIES = [
  [replies.valueReply, [value]],
  [() => replies.valuesReply(2), [value, '']],
  [replies.totalReply, [-7n]],
  [replies.countReply, [3n]],
  [replies.deleteReply, [1n]],
  [replies.checkReply, [1]],
  [() => replies.pingReply(OUR_PING), u32Fields(OUR_PING)],
  [replies.popReply, [2n, value]],
  [replies.keysReply, [3n, ...keys]],
  [() => replies.waitReply({ cancelled: false }), [0]],
  [() => replies.waitReply({ cancelled: true }), [0, 1]],
];

// A byte before each reply says which request it answers.
const replyStream = {
  seeds: REPLIES.map(([, fields], index) => encode([index, ...fields], 'utf8')),
  run(pieces, seen) {
    function* tagged() {
      const index = (yield 1)[0] % REPLIES.length;
      seen.push(String(index));
      return yield* bounded(2 ** 30, REPLIES[index][0]());
    }
    decode(pieces, tagged, (reply) => seen.push({ reply }));
  },
};

/** No input was made with the secret, so none may get through a handshake that has one. */
function handshake(greet, seeds) {
  return {
    seeds,
    run(pieces, seen) {
      for (const secret of ['', 'secret']) {
        const parsers = [greet(secret)];
        try {
          decode(
            pieces,
            () => parsers.pop(),
            () => assert.equal(secret, '', 'passed without the secret'),
          );
          seen.push('no objection');
        } catch (error) {
          if (!isRefusal(error)) throw error;
          seen.push(error.message.replace(/\d+/g, ''));
        }
      }
    },
  };
}

function replay(pieces, seen) {
  const [reader, table] = [new LineReader(), new Table()];
  for (const piece of pieces) {
    reader.push(piece, (record) => {
      const mutation = decodeRecord(record);
      seen.push(mutation.op, { outcome: table.apply(mutation) });
    });
  }
}

const fileLog = {
  seeds: [Buffer.concat([HEADER, ...RECORDS.map((record) => encodeLine(record, ID))]), HEADER],
  run(pieces, seen) {
    seen.push(versionOf(Buffer.concat(pieces)) === 1 ? 'ours' : 'foreign');
    // Whatever a readable file ends with, a record that is written behind it must be read.
    replay([...pieces, encodeLine(encodeRequest({ op: 'add', key: 'last', amount: 1n }), ID)], seen);
    assert.equal(seen.at(-2), 'add');
  },
};

// Mutations seldom get past a checksum, so these are made before it is computed.
const fileRecord = {
  seeds: RECORDS,
  run: (pieces, seen) => replay([encodeLine(Buffer.concat(pieces), ID)], seen),
};

export const isRefusal = (error) => error instanceof FormatError || error?.code === 'ERR_DIST_STORE_SECRET';

export const targets = {
  requests,
  replies: replyStream,
  'server-handshake': handshake(
    (secret) => greetClient(secret, ignore),
    [Buffer.concat([OPENING, Buffer.alloc(64, 1)])],
  ),
  'client-handshake': handshake(
    (secret) => greetServer(secret, 'the store', ignore),
    [PING.subarray(1), Buffer.concat([encode([...u32Fields(~OUR_PING), 1], 'utf8'), Buffer.alloc(65, 1)])],
  ),
  'file-log': fileLog,
  'file-record': fileRecord,
};

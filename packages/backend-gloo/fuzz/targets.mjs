// For tools/fuzz/run.mjs. Each target has valid `seeds`, and a `run` that takes an input in pieces and records in `seen`
// what it made of them. It may refuse the input as the product does. Anything else that it throws is a finding.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { PickleError } from '../dist/pickle/limits.js';
import { pickle } from '../dist/pickle/pickle.js';
import { unpickle } from '../dist/pickle/unpickle.js';
import { DATA, encodeHeader, RECV_READY, SEND_READY, WireError } from '../dist/wire/frame.js';
import { Pair } from '../dist/wire/pair.js';
import { decodeRecord, encodeRecord, formatEndpoint, parseIp } from '../dist/wire/record.js';
import { slotOf } from '../dist/wire/slots.js';

export const isRefusal = (error) => error instanceof PickleError || error instanceof WireError;

const frame = (opcode, slot, length) =>
  Buffer.concat([encodeHeader(opcode, slot, length), Buffer.alloc(opcode === DATA ? length : 0, 7)]);

const SLOTS = [0, 5, slotOf('allReduce', 0), slotOf('barrier', 2 ** 32 - 1)];
const exchange = (slot, length) =>
  [SEND_READY, RECV_READY, DATA].map((opcode) => frame(opcode, slot, length));

/** With transfers pending on every slot: each settles exactly once, and a receive gets its bytes in order. */
function runPair(pieces, seen) {
  const pair = new Pair(0, 1, { offered: (_, tag) => seen.push(tag), lost: () => seen.push(pair.loss.kind) });
  let pending = 0;
  const settler = () => {
    let settled = false;
    pending++;
    return (fault) => {
      assert.ok(!settled);
      settled = true;
      pending--;
      seen.push(fault?.detail.replace(/0x\w+|\d+/g, '') ?? 'done');
    };
  };
  for (const slot of [...SLOTS, ...SLOTS]) {
    let [size, landed] = [0, 0];
    const settle = settler();
    pair.send(slot, { bytes: new Uint8Array(12), length: 12, exact: slot > 5, settle: settler() });
    pair.recv(slot, {
      length: 12,
      begin(length) {
        size = length;
      },
      take(piece, offset) {
        assert.ok(offset === landed && offset + piece.length <= size);
        landed += piece.length;
      },
      settle(fault) {
        assert.ok(fault || landed === size);
        settle(fault);
      },
    });
  }
  for (const piece of pieces) pair.read(piece);
  pair.lose({ kind: 'died', ranks: [1], detail: 'ended' });
  assert.equal(pending, 0);
  // The last events tell one behaviour from another.
  seen.push(
    `${[...new Set(seen)].sort().filter((each) => typeof each === 'string')} ${seen.filter((each) => each === 'done').length}`,
  );
}

const shared = [1.5];
const VALUES = [
  [null, true, -1, 70_000, 2n ** 70n, -0, 'é\ud800', Buffer.from('bytes'), shared, shared],
  { set: new Set([1, Object.freeze([2])]), map: new Map([[1, new Set()]]) },
  Object.assign(new Float32Array(6), { shape: [2, 3] }),
];
/** Python's own, with numpy's forms. test/python.test.ts reads those of the installed versions. */
const FROM_PYTHON = readFileSync(new URL('pickles.txt', import.meta.url), 'latin1')
  .trim()
  .split('\n');

export const targets = {
  frames: {
    seeds: [
      ...SLOTS.map((slot) => Buffer.concat([...exchange(slot, 12), ...exchange(slot, 0)])),
      frame(SEND_READY, slotOf('gather', 0), 1),
    ],
    run: runPair,
  },
  records: {
    seeds: ['10.0.0.1', 'fd00::1'].map((ip, size) =>
      encodeRecord('host', { ip: parseIp(ip), port: 80, scope: 0 }, 3 * size),
    ),
    run(pieces, seen) {
      const record = decodeRecord(Buffer.concat(pieces));
      assert.deepEqual(parseIp(formatEndpoint(record).replace(/^\[|\]?:\d+$/g, '')), record.ip);
      seen.push(`${record.ip.length} ${record.ids.length}`);
    },
  },
  pickles: {
    seeds: [
      ...VALUES.map((value) => Buffer.from(pickle('', value))),
      ...FROM_PYTHON.map((line) => Buffer.from(line, 'base64')),
    ],
    run(pieces, seen) {
      const value = unpickle(Buffer.concat(pieces));
      seen.push(`${Object.prototype.toString.call(value)} ${value?.length}`);
    },
  },
};

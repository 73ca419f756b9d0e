import { Duplex } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Connection } from '../src/portable/stream/connection.js';
import { keepAlive } from '../src/portable/timer.js';
import { DIRECT } from '../src/sockets/direct-mark.js';

test.each(['ends', 'never ends'])('after a failed write, reads on from a stream that %s', async (kind) => {
  onTestFinished(keepAlive());
  const stream = new Duplex({ read() {}, write: (_chunk, _encoding, done) => done(new Error('refused')) });
  const connection = new Connection(stream);
  const sent = vi.fn();
  let heard = '';
  const broken = new Promise((resolve) => {
    const data = (chunk) => {
      heard += chunk;
    };
    connection.handOver({ data, writable() {}, broken: resolve });
  });
  connection.write(Buffer.from('too late'), sent);
  expect(connection.isWritable()).toBe(false);
  await new Promise(setImmediate);
  stream.push('last words');
  if (kind === 'ends') stream.push(null);
  expect((await broken).message).toMatch(kind === 'ends' ? /without a goodbye/ : /refused/);
  expect(heard).toBe('last words');
  expect(sent).not.toHaveBeenCalled();
  expect(stream.destroyed).toBe(true);
});

test('writes nothing that was queued behind a failed write', async () => {
  const write = vi.fn((_chunk, _encoding, done) => setImmediate(done, new Error('refused')));
  const stream = new Duplex({ read() {}, write });
  const connection = new Connection(stream);
  onTestFinished(() => connection.destroy());
  for (const text of ['first', 'second', 'third']) connection.write(Buffer.from(text));
  await vi.waitFor(() => expect(stream.writableLength).toBe(0), 60_000);
  expect(write.mock.calls.map(([chunk]) => String(chunk))).toEqual(['first']);
});

test('copies what a socket does not take of lent pieces, wherever it stops', () => {
  for (let taken = 0; taken <= 6; taken++) {
    const written = [];
    const write = (chunk, _encoding, done) => done(void written.push(chunk));
    const connection = new Connection(
      Object.assign(new Duplex({ read() {}, write }), { tryWrite: () => taken, [DIRECT]: true }),
    );
    const pieces = ['ab', '', 'cde', 'f'].map((text) => Buffer.from(text));
    const sent = vi.fn();
    connection.writeLent(pieces, sent);
    for (const piece of pieces) piece.fill('?');
    expect([written.join(''), sent.mock.calls.length]).toEqual(['abcdef'.slice(taken), 1]);
  }
});

test("takes no lent pieces for another stream, and leaves that one's own tryWrite alone", () => {
  const [write, tryWrite] = [vi.fn(), vi.fn()];
  const connection = new Connection(Object.assign(new Duplex({ read() {}, write }), { tryWrite }));
  connection.write(Buffer.from('frame'));
  expect([connection.writeLent, write.mock.calls.length, tryWrite.mock.calls.length]).toEqual([
    undefined,
    1,
    0,
  ]);
});

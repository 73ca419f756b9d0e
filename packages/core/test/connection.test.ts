import { Duplex } from 'node:stream';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Connection } from '../src/stream/connection.js';
import { keepAlive } from '../src/timer.js';

test.each(['ends', 'never ends'])('after a failed write, reads on from a stream that %s', async (kind) => {
  keepAlive.hold();
  onTestFinished(() => keepAlive.release());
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
  expect(connection.writable).toBe(false);
  await new Promise(setImmediate);
  stream.push('last words');
  if (kind === 'ends') stream.push(null);
  expect((await broken).message).toMatch(kind === 'ends' ? /without a goodbye/ : /refused/);
  expect(heard).toBe('last words');
  expect(sent).not.toHaveBeenCalled();
  expect(stream.destroyed).toBe(true);
});

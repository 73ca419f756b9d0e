import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { directSocket } from '../src/sockets/direct-socket.js';

/** Gives the dialling end and the accepting one. */
async function connectPair(prepare = (_accepted) => {}) {
  const server = createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const near = directSocket({ host: '127.0.0.1', port: server.address().port });
  const [[accepted]] = await Promise.all([once(server, 'connection'), once(near, 'connect')]);
  prepare(accepted);
  const ends = [near, directSocket(accepted)];
  server.close();
  onTestFinished(() => {
    for (const end of ends) end.destroy();
  });
  return ends;
}

const hideHandle = (socket) => {
  socket._handle.useUserBuffer = undefined;
};

test.each([
  ["with Node's handle", undefined, true],
  ['without it', hideHandle, false],
])('carries more than its buffers hold both ways, %s', async (_, prepare, direct) => {
  const ends = await connectPair(prepare);
  const texts = ends.map(() => randomBytes(12e6));
  const heard = ends.map(async (end) => {
    const hash = createHash('sha1');
    await once(
      end.on('data', (lent) => hash.update(lent)),
      'end',
    );
    return hash.digest('hex');
  });
  const taken = ends.map((end, side) => {
    const text = texts[side];
    const first = end.tryWrite([text.subarray(0, 5), text.subarray(5, -9)]);
    end.write(text.subarray(first, -9));
    // Nothing may overtake what waits.
    end.end(text.subarray(-9 + end.tryWrite([text.subarray(-9, -1)])));
    return first > 0;
  });
  // On Windows a socket has no descriptor to write to.
  expect(taken).toEqual(process.platform === 'win32' ? [false, false] : [true, direct]);
  expect(await Promise.all(heard)).toEqual(
    texts.toReversed().map((text) => createHash('sha1').update(text).digest('hex')),
  );
});

test('takes nothing once it is destroyed', async () => {
  const [near] = await connectPair();
  expect(near.destroy().tryWrite([Buffer.of(1)])).toBe(0);
});

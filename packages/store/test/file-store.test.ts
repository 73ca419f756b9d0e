import {
  appendFileSync,
  chmodSync,
  copyFileSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { FileStore } from '@allranks/store';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure, scratchFiles, start } from './processes.js';

const newFile = scratchFiles();

function open(path) {
  const store = new FileStore(path);
  onTestFinished(() => store.close());
  return store;
}

test('opens a file of format version 1, with a torn record and a second header in it', async () => {
  const path = newFile();
  copyFileSync(new URL('fixtures/version-1.store', import.meta.url), path);
  const store = open(path);
  const values = await store.multiGet(['greeting', 'counter', 'leader', 'größe', 'bytes']);
  expect(values.slice(0, 4).map(String)).toEqual(['hello, world', '-2', 'rank 3', '']);
  expect([...values[4]]).toEqual([0, 10, 255]);
  expect(await store.numKeys()).toBe(5);
  expect(await store.add('counter', 44)).toBe(42);
});

test('processes that create the file together race on one counter and lose nothing', async () => {
  const path = newFile();
  const writers = [0, 1, 2, 3].map((index) =>
    start(`
      const store = new FileStore(${JSON.stringify(path)});
      await store.set('ready ${index}', '');
      await store.wait([0, 1, 2, 3].map((index) => 'ready ' + index));
      const totals = [];
      for (let i = 0; i < 500; i++) totals.push(await store.add('n', 1));
      console.log(JSON.stringify(totals));`),
  );
  const totals = (await Promise.all(writers.map(({ line }) => line()))).flatMap((line) => JSON.parse(line));
  expect(totals.sort((x, y) => x - y)).toEqual(Array.from({ length: 2000 }, (_, index) => index + 1));
  expect(statSync(path).mode & 0o077).toBe(0);
});

test('survives a writer that is killed while its write is under way', async () => {
  const path = newFile();
  const store = open(path);
  const writer = start(`
    const store = new FileStore(${JSON.stringify(path)});
    await store.set('before', 'kept');
    console.log('writing');
    await store.multiSet(['x', 'y'], [Buffer.alloc(8e6, 1), Buffer.alloc(8e6, 2)]);`);
  await writer.line();
  for (const deadline = Date.now() + 60_000; statSync(path).size < 1000 && Date.now() < deadline; );
  writer.child.kill('SIGKILL');
  await writer.exited;
  expect(await store.add('after', 1)).toBe(1);
  expect(await store.check(['x'])).toBe(await store.check(['y']));
  expect((await open(path).multiGet(['before', 'after'])).map(String)).toEqual(['kept', '1']);
});

test('a write cut off at any byte counts wholly or not at all, alike for old and new readers', async () => {
  const source = newFile();
  const sample = open(source);
  const header = statSync(source).size;
  await sample.add('n', 1000);
  const write = readFileSync(source).subarray(header);

  const path = newFile();
  const store = open(path);
  for (let cut = 0; cut < write.length; cut++) {
    appendFileSync(path, write.subarray(0, cut));
    await store.check(['n']);
    // A record that lacks only its last newline gets it from the next write.
    expect(await store.add('n', 1)).toBe(cut + 1 + (cut === write.length - 1 ? 1000 : 0));
  }
  expect(String(await open(path).get('n'))).toBe(String(write.length + 1000));
});

test.each([
  ['a text file', 'Dear diary\n', /something else/],
  ['a lone newline', '\n', /something else/],
  ["PyTorch's FileStore", '\x02\0\0\0/k\x01\0\0\0v', /something else/],
  ['a newer format', '\nallranks-filestore 2\nwho knows', /version 2.*version 1/],
])('refuses %s and leaves it untouched', (_, contents, message) => {
  const path = newFile();
  writeFileSync(path, contents);
  expect(() => new FileStore(path)).toThrow(
    expect.objectContaining({ code: 'ERR_DIST_STORE_FORMAT', message: expect.stringMatching(message) }),
  );
  expect(readFileSync(path, 'latin1')).toBe(contents);
});

test('says what is wrong with a path', () => {
  expect(() => new FileStore(`${newFile()}/below`)).toThrow(/Cannot open the store file.*ENOENT/);
  expect(() => new FileStore()).toThrow(TypeError);
});

test('reports a changed or shortened file, and writes no more to it', async () => {
  const path = newFile();
  const first = open(path);
  await first.set('key', 'a value of some length');
  const bytes = readFileSync(path);
  bytes[bytes.length - 9] ^= 1;
  writeFileSync(path, bytes);
  const second = open(path);
  await expect(second.set('other', '')).rejects.toMatchObject({ code: 'ERR_DIST_STORE_DAMAGED' });
  await expect(second.numKeys()).rejects.toThrow('checksum');
  expect(readFileSync(path)).toEqual(bytes);
  truncateSync(path);
  await expect(first.get('key')).rejects.toThrow('shorter');
});

describe('a file that changes under its clients', () => {
  const DAMAGED = { code: 'ERR_DIST_STORE_DAMAGED' };

  /** Writes that take as many bytes each. */
  async function fill(path, writes, leader) {
    const store = open(path);
    for (let i = 0; i < writes; i++) await store.set('leader', leader);
    return store;
  }

  const replacements = {
    emptied: (path) => truncateSync(path),
    deleted: (path) => rmSync(path),
    'moved away': (path) => renameSync(path, newFile()),
    'renamed over by a copy': (path) => {
      const copy = newFile();
      copyFileSync(path, copy);
      renameSync(copy, path);
    },
  };

  test.each(Object.keys(replacements))('is damaged once %s and used again, at any length', async (how) => {
    for (const writes of [0, 1, 2, 3]) {
      const path = newFile();
      const [writer, reader, waiter, unused] = [await fill(path, 2, 'A'), open(path), open(path), open(path)];
      const waiting = failure(waiter.get('never'));
      await reader.get('leader');
      replacements[how](path);
      await fill(path, writes, 'B');
      const contents = readFileSync(path);
      await expect(writer.add('n', 1)).rejects.toMatchObject(DAMAGED);
      await expect(reader.get('leader')).rejects.toMatchObject(DAMAGED);
      await expect(unused.numKeys()).rejects.toMatchObject(DAMAGED);
      expect(await waiting).toMatchObject(DAMAGED);
      expect(readFileSync(path)).toEqual(contents);
    }
  });

  test('is damaged wherever it was cut, even if all later bytes come back as they were', async () => {
    const path = newFile();
    await fill(path, 1, 'A');
    await fill(path, 1, 'a value that is longer than the start of a record. '.repeat(200));
    const bytes = readFileSync(path);
    const last = bytes.lastIndexOf('\n', bytes.length - 2);
    for (const cut of [last + 1, last + 30, last + 100, bytes.length - 100, bytes.length - 1]) {
      writeFileSync(path, bytes);
      const store = open(path);
      truncateSync(path, cut);
      appendFileSync(path, Buffer.from([bytes[cut] ^ 1, ...bytes.subarray(cut + 1), 10]));
      await expect(store.numKeys()).rejects.toMatchObject(DAMAGED);
    }
  });

  test('gets no record without its header from a client that had only opened it', async () => {
    const path = newFile();
    const store = open(path);
    truncateSync(path);
    await expect(store.set('leader', 'A')).rejects.toMatchObject(DAMAGED);
    expect(await open(path).numKeys()).toBe(0);
  });

  test('still serves when only deleted, and with detach also when its name is used again', async () => {
    const path = newFile();
    const [plain, detached] = [open(path), open(path)];
    detached.detach();
    rmSync(path);
    await plain.set('leader', 'A');
    await fill(path, 1, 'B');
    expect(String(await detached.get('leader'))).toBe('A');
    await expect(plain.get('leader')).rejects.toThrow('another file has taken its place');
  });

  test('is not damaged by a new mode or time, or by records larger than one read', async () => {
    const path = newFile();
    const [writer, reader] = [open(path), open(path)];
    for (const size of [3_000_000, 1, 1_500_000]) {
      await writer.set('value', Buffer.alloc(size, size));
      expect((await reader.get('value')).equals(Buffer.alloc(size, size))).toBe(true);
      chmodSync(path, 0o640);
      utimesSync(path, size, size);
      expect(await reader.numKeys()).toBe(1);
    }
  });
});

import { RedisStore } from '@allranks/store';
import { describe, expect, test } from 'vitest';
import { freePort } from '../../../tests/harness/ports.js';
import { lacksCommand } from '../../../tests/harness/prerequisites.js';
import { failure, redisForTest, start } from './processes.js';

describe.skipIf(lacksCommand('redis-server'))('with a server', () => {
  test('a lost server rejects waits and later calls', async () => {
    const redis = await redisForTest();
    const store = await RedisStore.connect(redis.url);
    expect(store.localAddress).toBe('127.0.0.1');
    const waiting = failure(store.get('never'));
    redis.stop();
    expect((await waiting).code).toBe('ERR_DIST_STORE_LOST');
    expect((await failure(store.set('k', ''))).code).toBe('ERR_DIST_STORE_LOST');
    await store.close();
  });

  test('a wrong or missing password is an error at once, and no message shows it', async () => {
    const { port, url } = await redisForTest('--requirepass', 'right');
    for (const wrong of [url, `redis://:mistaken@127.0.0.1:${port}`]) {
      const error = await failure(RedisStore.connect(wrong));
      expect(error.code).toBe('ERR_DIST_STORE_SECRET');
      expect(error.message).not.toContain('mistaken');
    }
    const store = await RedisStore.connect(`redis://:right@127.0.0.1:${port}/3`);
    expect(await store.add('n', 2)).toBe(2);
    await store.close();
  });

  test('a pending call keeps the process alive, and an idle store does not', async () => {
    const { url } = await redisForTest();
    const run = start(`
      const store = await RedisStore.connect('${url}');
      store.get('never', { timeout: 50 }).catch((error) => console.log(error.name));`);
    expect([await run.line(), await run.exited]).toEqual(['DistTimeoutError', 0]);
  });
});

test('gives up at the timeout where no server listens', async () => {
  const error = await failure(RedisStore.connect(`redis://127.0.0.1:${await freePort()}`, { timeout: 100 }));
  expect(error).toMatchObject({
    code: 'ERR_DIST_STORE_UNREACHABLE',
    message: expect.stringContaining('ECONNREFUSED'),
  });
});

test('refuses a malformed URL', async () => {
  for (const url of ['http://127.0.0.1', 'redis://', 'redis://127.0.0.1/name', undefined]) {
    await expect(RedisStore.connect(url)).rejects.toThrow(TypeError);
  }
});

test('without the redis package the rest works, and RedisStore says what to install', async () => {
  const hook = `export const resolve = (name, context, next) => next(name === 'redis' ? 'redis-is-absent' : name)`;
  const module = (source) => `data:text/javascript,${encodeURIComponent(source)}`;
  const hide = module(`import { register } from 'node:module'; register(${JSON.stringify(module(hook))})`);
  const run = start(
    `console.log(await new HashStore().add('n', 1));
    await RedisStore.connect('redis://127.0.0.1:${await freePort()}').catch((error) => console.log(error.message));`,
    { flags: ['--import', hide] },
  );
  expect(await run.line()).toBe('1');
  expect(await run.line()).toContain('npm install redis');
});

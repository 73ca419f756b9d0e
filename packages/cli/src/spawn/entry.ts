// What each process that `spawn` starts evaluates.
import { once } from 'node:events';
import { inspect } from 'node:util';
import { searchTransportsFrom } from '@allranks/core';
import { forgetEval } from './forget-eval.js';
import type { SpawnCall, SpawnMessage } from './protocol.js';

function send(message: SpawnMessage): Promise<unknown> {
  return new Promise((resolve) => process.send!(message, resolve));
}

async function call(): Promise<void> {
  const request = once(process, 'message');
  await send({ allranks: 'ready' });
  const [{ url, rank, args }] = (await request) as [SpawnCall];
  forgetEval();
  searchTransportsFrom(url);
  const { default: exported } = await import(url);
  // A module that was compiled to CommonJS has its default export one level down.
  const main = exported?.__esModule ? exported.default : exported;
  if (typeof main !== 'function') throw new TypeError(`The default export of ${url} is not a function`);
  await send({ allranks: 'returned', value: await main(rank, ...args) });
}

async function fail(thrown: unknown): Promise<void> {
  console.error(thrown);
  const { name, message, stack, code, ranks } = (
    thrown instanceof Error ? thrown : new Error(inspect(thrown))
  ) as Error & { code?: unknown; ranks?: unknown };
  const error = Object.assign(new Error(message), { stack });
  const properties = { name, ...(code !== undefined && { code }), ...(ranks !== undefined && { ranks }) };
  try {
    await send({ allranks: 'threw', error, properties });
    await new Promise((resolve) => process.stderr.write('', resolve));
  } finally {
    process.exit(1);
  }
}

call().catch(fail);

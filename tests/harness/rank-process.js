// One rank of ranks.ts: it runs what the test sends, and sends back the result or the error.
import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import * as allranks from '@allranks/collectives';

const require = createRequire(import.meta.url);

/** The facts of an error, which structured cloning would drop. */
function describe(error) {
  if (!(error instanceof Error)) return { name: typeof error, message: String(error) };
  const { name, code, ranks, message, stack } = error;
  return { name, code, ranks, message, stack };
}

/** The facts of the error of a call or a promise that must fail. */
async function failure(attempt) {
  try {
    await (typeof attempt === 'function' ? attempt() : attempt);
  } catch (error) {
    return describe(error);
  }
  assert.fail('It should have failed');
}

const [rank, size] = process.argv.slice(2).map(Number);
const context = { rank, size, world: undefined, state: {}, allranks, assert, failure, require, sleep };

async function load(task) {
  if (task.module) return (await import(task.module))[task.name ?? 'default'];
  // vitest has rewritten every import() in the function's text.
  const make = new Function('__vite_ssr_dynamic_import__', `'use strict'; return (${task.source});`);
  return make((specifier) => import(specifier));
}

process.on('message', async ({ id, task, args }) => {
  try {
    process.send({ id, value: await (await load(task))(context, ...args) });
  } catch (error) {
    process.send({ id, error: describe(error) });
  }
});
// The test is gone, so nobody is left to end this process.
process.on('disconnect', () => process.exit(1));

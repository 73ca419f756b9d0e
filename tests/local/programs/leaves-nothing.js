// Must end by itself.
import assert from 'node:assert/strict';
import { executionAsyncId } from 'node:async_hooks';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { runLocal } from 'allranks';

const thrown = new Error('first');
const waits = [
  (group) => group.barrier(),
  (group) => group.store.get('key'),
  () => sleep(2 ** 30),
  () => new Promise(() => {}),
  () => sleep(20).then(() => Promise.reject(thrown)),
];
assert.equal(await runLocal(5, (group) => waits[group.rank](group)).catch((error) => error), thrown);
await turn();
// A promise has an id only while there are hooks.
assert.equal(executionAsyncId(), 0);
console.log('ended');

import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { lacks, succeeds } from '../harness/prerequisites.js';
import { type Job, runRanks, startRanks } from '../harness/ranks.js';
import { evenly, variedState } from './states.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const STATES = new URL('states.js', import.meta.url).href;

const python = process.env.ALLRANKS_TEST_SAFETENSORS ?? 'python3';
const lacksPython = lacks(
  'safetensors and numpy (set ALLRANKS_TEST_SAFETENSORS to a Python that has them)',
  succeeds(python, '-c', 'import safetensors, numpy'),
);
const read = (folder) =>
  new Map(JSON.parse(String(execFileSync(python, [here('read.py'), join(folder, 'allranks-checkpoint-1')]))));

const newNode = `${process.env.ALLRANKS_TEST_NODES}/26/node_modules/node/bin/node`;
const lacksNewNode = lacks('Node.js 26 (set ALLRANKS_TEST_NODES)', existsSync(newNode));

let job: Job;
beforeAll(async () => {
  job = await startRanks(2);
});
afterAll(() => job?.close());

test('a checkpoint of version 1, as released, loads', () =>
  job.run(
    async ({ allranks, world, assert }, folder, states) => {
      const { evenly, variedState } = await import(states);
      assert.deepEqual(await allranks.loadCheckpoint(world, folder), variedState(world, evenly));
    },
    here('version-1'),
    STATES,
  ));

test.skipIf(lacksPython)("Python's safetensors reads every file", async () => {
  await job.run(
    async ({ allranks, world }, folder, states) => {
      const { unevenly, variedState } = await import(states);
      await allranks.saveCheckpoint(world, `${folder}/varied`, variedState(world, unevenly));
      await allranks.saveCheckpoint(world, `${folder}/one`, { only: Int8Array.of(-1) });
    },
    job.folder,
    STATES,
  );
  const expected = Object.entries(variedState({ rank: 0, size: 1 }, evenly)).flatMap(([name, value]) => {
    const array = value?.rowLength ? value.shard : value;
    if (!ArrayBuffer.isView(array)) return [];
    const dtype = array[Symbol.toStringTag].replace(/Big|Clamped|Array/g, '').toLowerCase();
    const shape = value.rowLength ? [array.length / value.rowLength, value.rowLength] : [array.length];
    return [[name, [dtype, shape, Array.from(array, Number)]]];
  });
  expect(read(`${job.folder}/varied`)).toEqual(new Map(expected));
  expect(read(`${job.folder}/one`)).toEqual(new Map([['only', ['int8', [1], [-1]]]]));
});

test.skipIf(lacksPython || lacksNewNode)('a Float16Array comes back wherever Node.js has it', async () => {
  const folder = `${job.folder}/halves`;
  const task = async ({ allranks, world, assert, failure }, path) => {
    const state = { halves: Float16Array.of(0.5, -3) };
    await allranks.saveCheckpoint(world, path, state);
    assert.deepEqual(await allranks.loadCheckpoint(world, path), state);
    delete globalThis.Float16Array;
    return (await failure(allranks.loadCheckpoint(world, path))).message;
  };
  const [message] = await runRanks(1, task, { node: newNode, args: [folder] });
  expect(message).toContain("'halves' is a Float16Array, which this version of Node.js lacks");
  expect(read(folder)).toEqual(new Map([['halves', ['float16', [2], [0.5, -3]]]]));
});

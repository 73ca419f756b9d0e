import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startMixed, TorchRank } from '../harness/torch-ranks.js';

const SOURCE = readFileSync(new URL('torch-side.py', import.meta.url), 'utf8');

export const RUN_CASES = { module: new URL('allranks-side.js', import.meta.url), name: 'runCases' };
export const partsOf = (cases, rank) => cases.map(({ ranks, ...rest }) => ({ ...rest, ...ranks[rank] }));

async function runInPython(process, cases, folder) {
  const file = (kind) => join(folder, `${process.rank}.${kind}`);
  const described = cases.map(({ bytes, ...rest }) => ({ ...rest, byteLength: bytes.length }));
  writeFileSync(file('json'), JSON.stringify(described));
  writeFileSync(file('input'), Buffer.concat(cases.map(({ bytes }) => bytes)));
  await process.run(SOURCE, folder);
  const output = readFileSync(file('output'));
  let end = 0;
  return JSON.parse(readFileSync(file('report'), 'utf8')).map(({ refusal, byteLength }) => {
    if (refusal !== undefined) return { refusal };
    end += byteLength;
    return { bytes: output.subarray(end - byteLength, end) };
  });
}

/** Runs cases in a job of `startMixed`. Gives, by rank and case, `{ bytes }` or torch's `{ refusal }`. */
export async function runOnGloo(layout, cases, options = {}) {
  const job = await startMixed(layout, options);
  const runOn = async (each) => {
    const parts = partsOf(cases, each.rank);
    if (each instanceof TorchRank) return runInPython(each, parts, job.folder);
    return (await each.run(RUN_CASES, parts)).map((bytes) => ({ bytes }));
  };
  try {
    return await Promise.all(job.ranks.map(runOn));
  } finally {
    await job.close();
  }
}

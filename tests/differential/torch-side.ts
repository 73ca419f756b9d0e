import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { python } from '../harness/prerequisites.js';
import { cleanEnv } from '../harness/ranks.js';

const SCRIPT = fileURLToPath(new URL('torch-side.py', import.meta.url));

/** Runs each rank's cases in one torch job. Gives, by rank and case, `{ bytes }` or `{ refusal }`. */
export async function runOnTorch(casesByRank) {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-torch-'));
  const file = (rank, kind) => join(folder, `${rank}.${kind}`);
  try {
    for (const [rank, cases] of casesByRank.entries()) {
      const described = cases.map(({ bytes, ...rest }) => ({ ...rest, byteLength: bytes.length }));
      writeFileSync(file(rank, 'json'), JSON.stringify(described));
      writeFileSync(file(rank, 'input'), Buffer.concat(cases.map(({ bytes }) => bytes)));
    }
    const env = { ...cleanEnv(), GLOO_SOCKET_IFNAME: 'lo', OMP_NUM_THREADS: '1' };
    await promisify(execFile)(python, [SCRIPT, folder, `${casesByRank.length}`], { env });
    return casesByRank.map((_, rank) => {
      const output = readFileSync(file(rank, 'output'));
      let end = 0;
      return JSON.parse(readFileSync(file(rank, 'report'), 'utf8')).map(({ refusal, byteLength }) => {
        if (refusal !== undefined) return { refusal };
        end += byteLength;
        return { bytes: output.subarray(end - byteLength, end) };
      });
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

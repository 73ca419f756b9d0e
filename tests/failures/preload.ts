import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

/** In the order of `Fault` in preload.cc. */
const FAULTS = [
  'none',
  "no memory on the engine's thread",
  "no memory on the caller's thread",
  'no threads',
  'no backing stores',
  'backing stores that hold nothing',
] as const;
export type Fault = (typeof FAULTS)[number];

const folder = mkdtempSync(join(tmpdir(), 'preload-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
const library = join(folder, 'preload.so');
const source = fileURLToPath(new URL('./preload.cc', import.meta.url));
execFileSync(process.env.CXX ?? 'c++', ['-std=c++17', '-shared', '-fPIC', '-o', library, source, '-ldl']);
let made = 0;

/** Gives the variables for a process whose system has a fault, and the function that changes the fault. */
export function faultySystem(first: Fault = 'none') {
  const file = join(folder, `switches-${made++}`);
  const write = (fault: Fault, allocationsLeft: number, flag: string) =>
    writeFileSync(file, Int32Array.of(FAULTS.indexOf(fault), allocationsLeft), { flag });
  write(first, 0, 'w');
  return {
    env: { LD_PRELOAD: library, FAULT_SWITCHES: file },
    set: (fault: Fault, allocationsLeft = 0) => write(fault, allocationsLeft, 'r+'),
  };
}

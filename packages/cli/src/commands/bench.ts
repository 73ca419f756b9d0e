import { fileURLToPath } from 'node:url';
import { ELEMENT_TYPES, type ElementType, readVariable } from '@allranks/core';
import { Command, Option } from 'commander';
import { type Cell, COLLECTIVES, type Collective, formatSize } from '../bench/cell.js';
import type { Plan } from '../bench/plan.js';
import { listOf, processCount, seconds, sizes } from './values.js';

interface BenchFlags {
  ranks?: number;
  backend?: string;
  collective: Collective[];
  dtype: ElementType[];
  algorithm?: string;
  sizes: number[];
  seconds: number;
  json?: boolean;
}

const DEFAULT_RANKS = 2;
const DEFAULT_SIZES = [8, 4 << 10, 64 << 10, 1 << 20, 16 << 20];

// Slurm also sets SLURM_PROCID in a batch script, which is no rank. Only a step has SLURM_STEP_ID.
const RANK_VARIABLES = ['RANK', 'OMPI_COMM_WORLD_RANK', 'PMI_RANK', 'PMI_ID', 'PMIX_RANK', 'SLURM_STEP_ID'];

/** `allranks bench`. */
export function benchCommand(): Command {
  const list = <T>(
    flags: string,
    help: string,
    parse: (text: string) => T[],
    value: T[],
    shown = `${value}`,
  ) => new Option(flags, help).argParser(parse).default(value, shown);
  return new Command('bench')
    .description('time collectives, alone or as a rank under any launcher')
    .option(
      '-n, --ranks <count>',
      `ranks to start here (${DEFAULT_RANKS}; under a launcher, none)`,
      processCount,
    )
    .option('--backend <names>', 'the transport, or a list by preference')
    .addOption(list('--collective <names>', COLLECTIVES.join(', '), listOf(COLLECTIVES), ['allReduce']))
    .addOption(list('--dtype <types>', 'element types', listOf(ELEMENT_TYPES), ['float32']))
    .addOption(
      list(
        '--sizes <sizes>',
        "of a call's largest array",
        sizes,
        DEFAULT_SIZES,
        `${DEFAULT_SIZES.map(formatSize)}`,
      ),
    )
    .option('--algorithm <name>', 'forces an algorithm')
    .option('--seconds <time>', 'spent on each figure', seconds, 0.25)
    .option('--json', 'print JSON')
    .action(bench);
}

function cellsOf({ collective: collectives, dtype: dtypes, sizes, algorithm }: BenchFlags): Cell[] {
  return collectives.flatMap<Cell>((collective) =>
    collective === 'barrier'
      ? [{ collective, dtype: dtypes[0], bytes: 0, algorithm }]
      : dtypes.flatMap((dtype) => sizes.map((bytes) => ({ collective, dtype, bytes, algorithm }))),
  );
}

async function bench(flags: BenchFlags): Promise<void> {
  const plan: Plan = {
    cells: cellsOf(flags),
    backend: flags.backend,
    seconds: flags.seconds,
    json: !!flags.json,
  };
  if (flags.ranks === undefined && RANK_VARIABLES.some(readVariable)) {
    const { runPlan } = await import('../bench/run-plan.js');
    return runPlan(plan);
  }
  const { runInForeground } = await import('../launch/foreground.js');
  const { LOCAL_JOB } = await import('../launch/job.js');
  const entry = fileURLToPath(new URL('../bench/rank-entry.js', import.meta.url));
  process.exitCode = await runInForeground({
    ...LOCAL_JOB,
    command: [process.execPath, entry, JSON.stringify(plan)],
    workers: flags.ranks ?? DEFAULT_RANKS,
    label: false,
  });
}

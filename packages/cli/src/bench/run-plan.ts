import { init, type ProcessGroup } from '@allranks/collectives';
import { type Cell, type Collective, formatFigure, formatSize } from './cell.js';
import { budgetFor, measure } from './measure.js';
import type { Plan } from './plan.js';

const FORMAT_VERSION = 1;
const WIDTHS = [13, 10, 10, 11, 11, 9];

/** The share of the largest array that crosses a rank's link, as nccl-tests counts it. */
function busFactor(collective: Collective, ranks: number): number {
  if (collective === 'allReduce' || collective === 'varying') return (2 * (ranks - 1)) / ranks;
  const movesBlocks = ['allGather', 'gather', 'scatter', 'reduceScatter', 'allToAll'].includes(collective);
  return movesBlocks ? (ranks - 1) / ranks : Math.min(ranks - 1, 1);
}

function line(...cells: string[]): string {
  return cells.map((cell, index) => cell[index === 0 ? 'padEnd' : 'padStart'](WIDTHS[index])).join('');
}

async function measureRow(world: ProcessGroup, cell: Cell, seconds: number, index: number) {
  const { bytes, median, p99 } = await measure(world, cell, {
    ...budgetFor(world, seconds, cell, index),
    tail: seconds,
  });
  const busBytesPerSecond = (bytes * busFactor(cell.collective, world.size) * 1e6) / median;
  return { ...cell, bytes, medianMicroseconds: median, p99Microseconds: p99!, busBytesPerSecond };
}

/** Joins the job that this process is a rank of and measures a plan's cells. Rank 0 prints them. */
export async function runPlan({ cells, backend, seconds, json }: Plan): Promise<void> {
  const world = await init({ backend });
  const show = (text: string) => world.rank === 0 && !json && console.log(text);
  show(`${world.size} rank${world.size === 1 ? '' : 's'} on ${world.backend}`);
  show(line('collective', 'dtype', 'size', 'median µs', 'p99 µs', 'bus GB/s'));

  const results = [];
  for (const [index, cell] of cells.entries()) {
    const row = await measureRow(world, cell, seconds, index);
    results.push(row);
    const times = [row.medianMicroseconds, row.p99Microseconds].map(formatFigure);
    show(
      line(
        row.collective,
        row.dtype,
        formatSize(row.bytes),
        ...times,
        (row.busBytesPerSecond / 1e9).toFixed(3),
      ),
    );
  }

  // A rank that found a wrong result never gets here, so passing this means that none did.
  await world.barrier();
  show('The results were checked on every rank.');
  if (json && world.rank === 0) {
    console.log(
      JSON.stringify({ version: FORMAT_VERSION, ranks: world.size, backend: world.backend, results }),
    );
  }
  await world.close();
}

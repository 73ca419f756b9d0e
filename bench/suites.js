// What is measured, and the most that our time may be as a multiple of another's.

/** The name of the fastest MPI in a row. */
export const BEST = 'best MPI';

const KiB = 1024;
const MiB = 1024 * KiB;
const ALLREDUCE_SIZES = [8, 4 * KiB, 64 * KiB, MiB, 16 * MiB, 128 * MiB];
const OTHER_SIZES = [4 * KiB, 64 * KiB, MiB, 16 * MiB];
const COMMON = ['broadcast', 'allGather', 'reduceScatter', 'allToAll', 'pingPong', 'barrier'];
const VARYING_SIZE = 8 * KiB;

/** `runs` says whether the column has a cell in a row. */
const column = (name, contestant, dtype = 'float32', runs = () => true) => ({
  name,
  contestant,
  dtype,
  runs,
});
const tcp = column('allranks', 'tcp');
const shm = column('allranks', 'shm');
const prepared = column(
  'prepared',
  'prepared',
  'float32',
  ({ collective }) => !['pingPong', 'barrier'].includes(collective),
);
const floor = column('floor', 'floor');
const gloo = column('Gloo', 'gloo');
const torch = column('torch', 'torch');

/** What a ratio is taken over: in each row, the fastest of `columns`. */
const bestMpi = (transport) => ({
  name: BEST,
  columns: [
    column('Open MPI', `openmpi-${transport}`),
    column('Open MPI 5', `openmpi5-${transport}`),
    column('UCC', `ucc-${transport}`),
    column('MPICH', `mpich-${transport}`),
  ],
});
const mpiTcp = bestMpi('tcp');
const mpiShm = bestMpi('shm');

/** `over` is a column or the best of several. `target` gives a row's limit, or nothing where it has none. */
const ratio = (of, over, target = () => undefined) => ({
  of,
  over: { name: over.name, columns: over.columns ?? [over] },
  target,
});
const bySize = (limits, varying) => (row) =>
  row.collective === 'varying' ? varying : limits[ALLREDUCE_SIZES.indexOf(row.bytes)];

const PREPARED_TARGETS = {
  allGather: { [4 * KiB]: 1.5, [MiB]: 0.6, [16 * MiB]: 0.85 },
  allToAll: { [4 * KiB]: 1.5, [MiB]: 0.6, [16 * MiB]: 0.85 },
  broadcast: { [4 * KiB]: 1.25, [MiB]: 0.5, [16 * MiB]: 0.55 },
};

const allReduce = { collectives: ['allReduce'], sizes: ALLREDUCE_SIZES };
const allReduceAndVarying = { ...allReduce, collectives: ['allReduce', 'varying'] };

export const suites = [
  {
    name: 'allreduce-shm-2',
    title: 'allReduce, shared memory, 2 ranks',
    ranks: 2,
    ...allReduceAndVarying,
    ratios: [
      ratio(shm, mpiShm, bySize([2, 1, 0.6, 0.7, 0.75, 0.85], 1.25)),
      ratio(prepared, mpiShm, bySize([1, 0.7, 0.45, 0.5, 0.55, 0.65])),
      ratio(floor, mpiShm),
    ],
  },
  {
    name: 'allreduce-tcp-2',
    title: 'allReduce, TCP, 2 ranks',
    ranks: 2,
    ...allReduceAndVarying,
    ratios: [
      ratio(tcp, mpiTcp, bySize([1.25, 1, 1, 1, 0.6, 0.6], 0.8)),
      ratio(tcp, gloo, bySize([0.125, 0.125, 0.125, 0.5, 0.5, 0.5], 0.8)),
      ratio(tcp, torch),
    ],
  },
  {
    name: 'allreduce-shm-4',
    title: 'allReduce, shared memory, 4 ranks',
    ranks: 4,
    ...allReduce,
    ratios: [ratio(shm, mpiShm, bySize([1, 1, 1, 1, 1, 0.7])), ratio(prepared, mpiShm)],
  },
  {
    name: 'allreduce-tcp-4',
    title: 'allReduce, TCP, 4 ranks',
    ranks: 4,
    ...allReduce,
    ratios: [
      ratio(tcp, mpiTcp, bySize([1.25, 1.25, 1, 1, 0.8, 0.7])),
      ratio(tcp, gloo, () => 1),
      ratio(tcp, torch),
    ],
  },
  ...[2, 4].map((ranks) => ({
    name: `mixed-${ranks}`,
    title: `allReduce in a PyTorch job of ${ranks} ranks, half of them Node's`,
    ranks,
    collectives: ['allReduce'],
    sizes: [8, 64 * KiB, 16 * MiB],
    ratios: [ratio(column('mixed', 'mixed'), torch, () => 1), ratio(column('no binary', 'mixed-js'), torch)],
  })),
  {
    name: 'uv',
    title: 'allReduce, libuv, 2 ranks',
    ranks: 2,
    ...allReduce,
    ratios: [ratio(column('uv', 'uv'), column('tcp', 'tcp'), () => 1.5)],
  },
  {
    name: 'tls',
    title: 'allReduce, TLS against unencrypted Gloo, 2 ranks',
    ranks: 2,
    ...allReduce,
    ratios: [ratio(column('tls', 'tls'), gloo, bySize([1, 1, 1, 1.5, 1.5, 1.5]))],
  },
  {
    name: 'collectives-tcp',
    title: 'Other collectives, TCP, 2 ranks',
    ranks: 2,
    collectives: COMMON,
    sizes: OTHER_SIZES,
    ratios: [ratio(tcp, mpiTcp, () => 1.25), ratio(tcp, gloo, () => 1), ratio(tcp, torch)],
  },
  {
    name: 'collectives-shm',
    title: 'Other collectives, shared memory, 2 ranks',
    ranks: 2,
    collectives: ['reduce', 'gather', 'scatter', 'scan', ...COMMON],
    sizes: OTHER_SIZES,
    ratios: [
      ratio(shm, mpiShm, ({ bytes }) => (bytes >= 64 * KiB ? 1.25 : undefined)),
      ratio(prepared, mpiShm, ({ collective, bytes }) => PREPARED_TARGETS[collective]?.[bytes]),
    ],
  },
  {
    name: 'half',
    title: 'allReduce of 16-bit floats, shared memory, 2 ranks',
    ranks: 2,
    collectives: ['allReduce'],
    sizes: [64 * KiB, MiB, 16 * MiB],
    // At least 70% of float32's bytes a second.
    ratios: ['float16', 'bfloat16'].map((dtype) =>
      ratio(column(dtype, 'shm', dtype), column('float32', 'shm'), () => 1 / 0.7),
    ),
  },
];

function sizesOf(collective, own, chosen) {
  if (collective === 'barrier') return [0];
  if (collective === 'varying') return !chosen || chosen.includes(VARYING_SIZE) ? [VARYING_SIZE] : [];
  return chosen ?? own;
}

/** The suites that pass the filters, each with its `rows` and `columns`. */
export function selectSuites({ suite, collective, sizes, contestants }) {
  const passes = (filter, name) => !filter || filter.some((part) => name.toLowerCase().includes(part));
  return suites
    .filter(({ name }) => passes(suite, name))
    .map((each) => {
      const rows = each.collectives
        .filter((name) => !collective || collective.includes(name.toLowerCase()))
        .flatMap((name) => sizesOf(name, each.sizes, sizes).map((bytes) => ({ collective: name, bytes })));
      const takesPart = ({ contestant, runs }) => contestants.includes(contestant) && rows.some(runs);
      const all = [...each.ratios.map(({ of }) => of), ...each.ratios.flatMap(({ over }) => over.columns)];
      const columns = [...new Set(all)].filter(takesPart);
      const ratios = each.ratios
        .map((ratio) => ({
          ...ratio,
          over: { ...ratio.over, columns: ratio.over.columns.filter(takesPart) },
        }))
        .filter(({ of, over }) => takesPart(of) && over.columns.length > 0);
      return { ...each, rows, columns, ratios };
    })
    .filter(({ rows, columns }) => rows.length > 0 && columns.length > 0);
}

// What is measured, and the most that our time may be as a multiple of another's.
const KiB = 1024;
const MiB = 1024 * KiB;
const ALLREDUCE_SIZES = [8, 4 * KiB, 64 * KiB, MiB, 16 * MiB, 128 * MiB];
const OTHER_SIZES = [4 * KiB, 64 * KiB, MiB, 16 * MiB];
const COMMON = ['broadcast', 'allGather', 'reduceScatter', 'allToAll', 'pingPong', 'barrier'];

const column = (name, contestant, dtype = 'float32') => ({ name, contestant, dtype });
const tcp = column('allranks', 'tcp');
const shm = column('allranks', 'shm');
const mpiTcp = column('Open MPI', 'mpi-tcp');
const mpiShm = column('Open MPI', 'mpi-shm');
const gloo = column('Gloo', 'gloo');
const torch = column('torch', 'torch');

/** `target` gives a row's limit, or nothing where it has none. */
const ratio = (of, over, target = () => undefined) => ({ of, over, target });
const bySize = (limits) => (row) => limits[ALLREDUCE_SIZES.indexOf(row.bytes)];

const allReduce = { collectives: ['allReduce'], sizes: ALLREDUCE_SIZES };

export const suites = [
  {
    name: 'allreduce-tcp-2',
    title: 'allReduce, TCP, 2 ranks',
    ranks: 2,
    ...allReduce,
    ratios: [
      ratio(tcp, mpiTcp, bySize([1.25, 1, 1, 1, 0.6, 0.6])),
      ratio(tcp, gloo, bySize([0.125, 0.125, 0.125, 0.5, 0.5, 0.5])),
      ratio(tcp, torch),
    ],
  },
  {
    name: 'allreduce-shm-2',
    title: 'allReduce, shared memory, 2 ranks',
    ranks: 2,
    ...allReduce,
    ratios: [ratio(shm, mpiShm, bySize([3, 1, 0.6, 0.9, 1, 0.6]))],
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
  {
    name: 'allreduce-shm-4',
    title: 'allReduce, shared memory, 4 ranks',
    ranks: 4,
    ...allReduce,
    ratios: [ratio(shm, mpiShm, bySize([3, 1, 1, 1, 1, 0.7]))],
  },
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
    ratios: [ratio(shm, mpiShm, ({ bytes }) => (bytes >= 64 * KiB ? 1.25 : undefined))],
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

/** The suites that pass the filters, each with its `rows` and `columns`. */
export function selectSuites({ suite, collective, sizes, contestants }) {
  const passes = (filter, name) => !filter || filter.some((part) => name.toLowerCase().includes(part));
  return suites
    .filter(({ name }) => passes(suite, name))
    .map((each) => {
      const rows = each.collectives
        .filter((name) => !collective || collective.includes(name.toLowerCase()))
        .flatMap((name) =>
          (name === 'barrier' ? [0] : (sizes ?? each.sizes)).map((bytes) => ({ collective: name, bytes })),
        );
      const all = new Set([...each.ratios.map(({ of }) => of), ...each.ratios.map(({ over }) => over)]);
      const columns = [...all].filter(({ contestant }) => contestants.includes(contestant));
      const ratios = each.ratios.filter(({ of, over }) => columns.includes(of) && columns.includes(over));
      return { ...each, rows, columns, ratios };
    })
    .filter(({ rows, columns }) => rows.length > 0 && columns.length > 0);
}

import type { Collective } from '../schedule/request.js';

/** A choice of algorithm, and when it is made. A condition that is left out always holds. */
export interface Row {
  /** `host` if the group is on one host, and on a transport that is made for that, such as shared memory. */
  readonly reach?: 'host' | 'network';
  /**
   * The group is on `one` host or on `several`. Those are `spread`, with a host for each rank, or else `nested`.
   */
  readonly hosts?: 'one' | 'several' | 'spread' | 'nested';
  /** Whether some machine runs more ranks than it has cores. */
  readonly crowded?: boolean;
  /** Whether the call reduces many arrays, each on its own. */
  readonly coalesced?: boolean;
  readonly maxRanks?: number;
  /**
   * The bytes of the array, or of all coalesced arrays. Where there is a block for each rank: the longest
   * times the number of ranks. Equal blocks count as the longest of their class. An `uneven` call counts as infinite, since no rank knows its size.
   */
  readonly maxBytes?: number;
  readonly algorithm: string;
  /** The longest message. `Infinity` is only for algorithms that neither reduce nor forward. */
  readonly chunkBytes?: number;
}

const KiB = 1024;
const MiB = 1024 * KiB;

/** Small enough to be combined while it is in cache, and to be sent with no handshake. */
export const DEFAULT_CHUNK_BYTES = 128 * KiB;
/*
 * On sockets the system calls and segments cost more than the cache does. These sizes leave room for the
 * frame's header in 4 and in 16 of the largest TCP segments.
 */
const SOCKET_CHUNK = 255 * KiB;
const LONG_SOCKET_CHUNK = 1023 * KiB;
/** One segment, for many connections at once: a chunk of each waits in the network's queues. */
const SHORT_SOCKET_CHUNK = 63 * KiB;

/**
 * For each collective, the first row that fits is used. The last has no conditions.
 *
 * `tree`, `recursiveHalving` and allToAll's `bruck` need all blocks in one pass to pack them, so their rows
 * must end at 8 chunks.
 */
export const TABLE: Readonly<Record<Collective, readonly Row[]>> = {
  allReduce: [
    { reach: 'host', maxRanks: 2, maxBytes: 32 * KiB, algorithm: 'twoRank' },
    // Each rank reads only a half at a time, which the other does not write: allocated arrays then need no copy.
    { reach: 'host', maxRanks: 2, coalesced: false, algorithm: 'ring', chunkBytes: 256 * KiB },
    { reach: 'host', maxRanks: 2, algorithm: 'ring' },
    { maxRanks: 2, maxBytes: 512 * KiB, algorithm: 'twoRank', chunkBytes: SOCKET_CHUNK },
    // Small arrays are packed into scratch memory, which would grow with the chunk.
    { coalesced: true, maxRanks: 2, algorithm: 'twoRank' },
    { maxRanks: 2, algorithm: 'ring', chunkBytes: LONG_SOCKET_CHUNK },
    { hosts: 'nested', maxBytes: 32 * KiB, algorithm: 'hierarchicalDoubling' },
    { hosts: 'nested', algorithm: 'hierarchical' },
    { reach: 'host', crowded: true, maxRanks: 4, maxBytes: 8 * KiB, algorithm: 'direct' },
    { reach: 'host', crowded: true, maxRanks: 4, maxBytes: 32 * KiB, algorithm: 'star' },
    { reach: 'host', crowded: true, maxRanks: 4, maxBytes: 64 * KiB, algorithm: 'halvingDoubling' },
    { crowded: true, maxRanks: 16, maxBytes: 64 * KiB, algorithm: 'star' },
    { reach: 'host', maxBytes: 8 * KiB, algorithm: 'recursiveDoubling' },
    { reach: 'host', maxRanks: 4, algorithm: 'bcube' },
    { maxBytes: 32 * KiB, algorithm: 'recursiveDoubling' },
    { maxBytes: 2 * MiB, algorithm: 'halvingDoubling', chunkBytes: SOCKET_CHUNK },
    // Between hosts the links are the limit, however crowded the cores are, and a ring loads them most evenly.
    { hosts: 'spread', maxRanks: 16, algorithm: 'ring', chunkBytes: SOCKET_CHUNK },
    { crowded: false, maxRanks: 16, algorithm: 'ring', chunkBytes: SOCKET_CHUNK },
    { algorithm: 'halvingDoubling', chunkBytes: SOCKET_CHUNK },
  ],
  reduce: [
    { maxRanks: 2, algorithm: 'direct' },
    { crowded: true, maxRanks: 16, maxBytes: 64 * KiB, algorithm: 'direct' },
    { maxBytes: 512 * KiB, algorithm: 'binomial' },
    { hosts: 'nested', maxRanks: 16, algorithm: 'hierarchical' },
    { maxRanks: 16, algorithm: 'chain' },
    { maxBytes: 4 * MiB, algorithm: 'binomial' },
    { hosts: 'nested', maxRanks: 256, algorithm: 'hierarchical' },
    { maxBytes: 32 * MiB, algorithm: 'binomial' },
    { hosts: 'nested', algorithm: 'hierarchical' },
    { algorithm: 'chain' },
  ],
  broadcast: [
    { maxRanks: 2, algorithm: 'direct', chunkBytes: Infinity },
    { hosts: 'nested', maxBytes: 256 * KiB, algorithm: 'hierarchicalBinomial' },
    { hosts: 'nested', maxRanks: 256, algorithm: 'hierarchical' },
    { hosts: 'nested', maxBytes: 16 * MiB, algorithm: 'hierarchicalBinomial' },
    { hosts: 'nested', algorithm: 'hierarchical' },
    { crowded: true, maxRanks: 16, maxBytes: 64 * KiB, algorithm: 'direct' },
    { maxBytes: 256 * KiB, algorithm: 'binomial' },
    { maxRanks: 8, algorithm: 'chain' },
    { maxBytes: 1 * MiB, algorithm: 'binomial' },
    { maxRanks: 256, maxBytes: 32 * MiB, algorithm: 'scatterAllGather' },
    { maxBytes: 32 * MiB, algorithm: 'binomial' },
    { algorithm: 'chain' },
  ],
  allGather: [
    // In chunks, neither direction fills a queue in which the other's acknowledgements wait.
    { hosts: 'spread', maxRanks: 2, algorithm: 'direct', chunkBytes: SOCKET_CHUNK },
    { maxRanks: 2, algorithm: 'direct', chunkBytes: Infinity },
    { hosts: 'nested', algorithm: 'hierarchical' },
    { reach: 'host', maxRanks: 8, algorithm: 'direct' },
    { maxBytes: 512 * KiB, algorithm: 'bruck' },
    { maxRanks: 8, algorithm: 'ring' },
    { maxBytes: 4 * MiB, algorithm: 'bruck' },
    { maxRanks: 64, algorithm: 'ring' },
    { maxBytes: 64 * MiB, algorithm: 'bruck' },
    { algorithm: 'ring' },
  ],
  gather: [
    { maxRanks: 8, algorithm: 'direct', chunkBytes: Infinity },
    { crowded: false, maxBytes: 256 * KiB, algorithm: 'tree' },
    { algorithm: 'direct', chunkBytes: Infinity },
  ],
  scatter: [
    { maxRanks: 8, algorithm: 'direct', chunkBytes: Infinity },
    { crowded: false, maxBytes: 256 * KiB, algorithm: 'tree' },
    { algorithm: 'direct', chunkBytes: Infinity },
  ],
  reduceScatter: [
    { maxRanks: 3, maxBytes: 256 * KiB, algorithm: 'direct' },
    { reach: 'host', maxRanks: 8, algorithm: 'direct' },
    { maxBytes: 256 * KiB, algorithm: 'recursiveHalving' },
    { hosts: 'nested', maxRanks: 8, algorithm: 'hierarchical' },
    { maxRanks: 3, algorithm: 'direct' },
    { maxRanks: 8, algorithm: 'ring' },
    { maxBytes: 1 * MiB, algorithm: 'recursiveHalving' },
    { hosts: 'nested', algorithm: 'hierarchical' },
    { algorithm: 'ring' },
  ],
  allToAll: [
    { hosts: 'several', maxRanks: 2, algorithm: 'paced', chunkBytes: SOCKET_CHUNK },
    { hosts: 'several', maxRanks: 4, algorithm: 'paced' },
    { hosts: 'several', maxRanks: 7, algorithm: 'paced', chunkBytes: SHORT_SOCKET_CHUNK },
    { maxRanks: 7, algorithm: 'pairwise', chunkBytes: Infinity },
    { maxBytes: 16 * KiB, algorithm: 'bruck' },
    { hosts: 'several', maxRanks: 64, algorithm: 'paced', chunkBytes: SHORT_SOCKET_CHUNK },
    { maxRanks: 64, algorithm: 'pairwise', chunkBytes: Infinity },
    { maxBytes: 256 * KiB, algorithm: 'bruck' },
    { hosts: 'several', maxRanks: 256, algorithm: 'paced', chunkBytes: SHORT_SOCKET_CHUNK },
    { maxRanks: 256, algorithm: 'pairwise', chunkBytes: Infinity },
    { maxBytes: 1 * MiB, algorithm: 'bruck' },
    { algorithm: 'pairwise', chunkBytes: Infinity },
  ],
  scan: [
    { maxBytes: 128 * KiB, algorithm: 'recursiveDoubling' },
    { maxRanks: 16, algorithm: 'chain' },
    { maxBytes: 16 * MiB, algorithm: 'recursiveDoubling' },
    { algorithm: 'chain' },
  ],
  barrier: [{ crowded: true, maxRanks: 16, algorithm: 'star' }, { algorithm: 'dissemination' }],
};

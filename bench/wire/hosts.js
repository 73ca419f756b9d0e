// @ts-check
// Ranks on network namespaces with shaped links, made by the tests' harness.
import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { tsImport } from 'tsx/esm/api';
import { BURST } from './bounds.js';

/** @import { Layout } from './bounds.js' */

const { createNetwork, hasNamespaces } = await tsImport('../../tests/harness/namespaces.ts', import.meta.url);
const { startRanks } = await tsImport('../../tests/harness/ranks.ts', import.meta.url);

/** @param {number} megabits */
const tokenBucket = (megabits) => `tbf rate ${megabits}mbit burst ${BURST} latency 50ms`;

/** What this machine lacks to make such hosts, if anything. */
export function missingPrerequisite() {
  if (!hasNamespaces()) return 'Linux, root, `unshare` and `ip` (iproute2), to make network namespaces';
  const probe = spawnSync('unshare', `--net tc qdisc add dev lo root ${tokenBucket(1)}`.split(' '));
  return probe.status === 0 ? undefined : '`tc` (iproute2) and a kernel with sch_tbf, to shape links';
}

// A signal would otherwise end the process with no 'exit' event.
for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

/**
 * Starts a layout's ranks for the time of `use`, which gets a function that runs a task on all of them.
 *
 * @param {Layout} layout
 * @param {{ megabits: number, interleave: boolean }} settings With a rate of 0, the links are not shaped.
 * @param {(run: (module: URL, argument: object) => Promise<unknown[]>) => Promise<void>} use
 */
export async function withHosts(layout, { megabits, interleave }, use) {
  const { hosts, destroy } = createNetwork(layout.hosts, layout.interfaces);
  process.on('exit', destroy);
  let job;
  try {
    for (const host of hosts) {
      if (megabits > 0) host.shape(tokenBucket(megabits));
      for (let tries = 0; tries < 250 && !host.isUp(); tries++) await sleep(20);
    }
    const worldSize = layout.hosts * layout.ranks;
    const names = Array.from({ length: layout.interfaces }, (_, number) => `eth${number}`);
    job = await startRanks(worldSize, {
      backend: 'auto',
      launcher: false,
      env: { ALLRANKS_SOCKET_IFNAME: names.join(), ALLRANKS_CHUNK_BYTES: process.env.ALLRANKS_CHUNK_BYTES },
      prefix: (/** @type {number} */ rank) =>
        hosts[interleave ? rank % layout.hosts : Math.floor(rank / layout.ranks)].prefix,
      init: (/** @type {number} */ rank) => ({
        initMethod: `tcp://${hosts[0].address}:29500`,
        rank,
        worldSize,
      }),
    });
    const started = job;
    await use((module, argument) => started.run({ module }, argument));
  } finally {
    await job?.close();
    destroy();
    process.off('exit', destroy);
  }
}

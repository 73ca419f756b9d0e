import { type BackendGroup, type JoinRequest, readSwitch, readVariable } from '@allranks/core';
import { loadKernels } from '../algorithms/reduction.js';
import { addressesOf, defaultAddresses } from '../connect/addresses.js';
import { inContext, timeoutError } from '../connect/connected.js';
import type { Records } from '../connect/records.js';
import { GlooGroup, joiningOf } from '../group/gloo-group.js';
import { type Job, Keys, WORLD } from '../group/job.js';
import { type Endpoint, familyOf } from '../wire/record.js';
import { readInterfaces, refuseWhatIsLacking } from './settings.js';

/**
 * The family of rank 0's address, which all must use. Its record is read before this rank's is written, since torch
 * would read beyond the end of one that was made for a smaller world.
 */
async function familyOfRankZero(request: JoinRequest, records: Records, trusted: boolean) {
  const { rank, signal } = request;
  if (rank === 0) return undefined;
  try {
    const record = await records.read(0, signal);
    if (record && trusted) records.checkSize(0, record);
    return record && familyOf(record);
  } catch (error) {
    if (!signal.aborted) throw inContext(joiningOf(request), error);
    throw timeoutError(joiningOf(request), [[0, `no record under ${records.keyOf(0)}`]]);
  }
}

function storeHostOf({ initMethod }: JoinRequest): string | undefined {
  return (initMethod?.hostname || readVariable('MASTER_ADDR'))?.replace(/^\[(.*)\]$/, '$1');
}

export async function join(request: JoinRequest): Promise<BackendGroup> {
  const { rank, ranks, initMethod, signal } = request;
  refuseWhatIsLacking(request);
  const named = readInterfaces(request.options).map(addressesOf);
  const [store, kernels] = await Promise.all([request.openStore({ countAsWorker: true }), loadKernels()]);
  const keys = new Keys(store, initMethod ? 'default_pg/' : '');
  const records = keys.records(WORLD, 0, ranks);
  const restarted = Number(readVariable('TORCHELASTIC_RESTART_COUNT')) > 0;
  const reusedStore = restarted || (await store.check([records.keyOf(rank)]));
  const family = await familyOfRankZero(request, records, !reusedStore);
  const choices =
    named.length > 0 ? named : [await defaultAddresses(store.localAddress, storeHostOf(request))];
  const choose = (addresses: Endpoint[], device: number) =>
    (device === 0 && addresses.find((address) => familyOf(address) === family)) || addresses[0];
  const job: Job = {
    store,
    keys,
    kernels,
    addresses: choices.map(choose),
    reusedStore,
    lazy: readSwitch('TORCH_GLOO_LAZY_INIT') === true,
    storeBarriers: readVariable('TORCH_DIST_INIT_BARRIER') === '1',
    peers: new Map(),
    groups: 0,
  };
  const world = new GlooGroup(job, request, WORLD);
  for (const [index, peer] of world.meshes[0].peers.entries()) if (peer) job.peers.set(ranks[index], peer);
  try {
    await world.connected(Infinity, signal);
    return world;
  } catch (error) {
    await world.close();
    throw error;
  }
}

import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { type HostIdentity, hostIdentity } from '@allranks/core';
import type { Topology } from '../schedule/request.js';
import { ownMark, type ProcessMark } from './process-mark.js';

/** Where a rank runs. */
export interface Place extends HostIdentity {
  /** The cores that it may use, as a hexadecimal mask. A launcher may have bound each rank to one. */
  readonly cores: string;
  readonly process: ProcessMark;
}

function allowedCores(): string {
  try {
    const mask = /^Cpus_allowed:\s*([\da-f,]+)$/m.exec(readFileSync('/proc/self/status', 'latin1'))![1];
    const cores = BigInt(`0x${mask.replaceAll(',', '')}`);
    // The mask can include cores that are offline, or beyond a container's quota.
    if (countBits(cores) <= availableParallelism()) return cores.toString(16);
  } catch {}
  return (2n ** BigInt(availableParallelism()) - 1n).toString(16);
}

const countBits = (mask: bigint) => mask.toString(2).replaceAll('0', '').length;

export function ownPlace(): Place {
  return { ...hostIdentity(), cores: allowedCores(), process: ownMark() };
}

function isCrowded(places: readonly Place[]): boolean {
  const machines = new Map<string, { ranks: number; cores: bigint }>();
  for (const { machine, cores } of places) {
    const known = machines.get(machine) ?? { ranks: 0, cores: 0n };
    machines.set(machine, { ranks: known.ranks + 1, cores: known.cores | BigInt(`0x${cores}`) });
  }
  return [...machines.values()].some(({ ranks, cores }) => ranks > countBits(cores));
}

/** @param places - Of all ranks of the world, by global rank. */
export function topologyOf(
  places: ReadonlyMap<number, Place>,
  ranks: readonly number[],
  within: Topology['within'],
): Topology {
  const numbers = new Map<string, number>();
  const hosts = ranks.map((rank) => {
    const { host } = places.get(rank)!;
    if (!numbers.has(host)) numbers.set(host, numbers.size);
    return numbers.get(host)!;
  });
  return { hosts, within, crowded: isCrowded([...places.values()]) };
}

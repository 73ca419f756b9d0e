import { availableParallelism } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { parseSize } from '../bench/cell.js';
import type { StreamChoice } from '../launch/output.js';

/** A parser of whole numbers within limits. */
export function integer(least: number, most = 1_000_000): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

/** Parses a number of seconds that a timer can count. */
export function seconds(text: string): number {
  if (Number(text) > 0 && Number(text) <= 2_000_000) return Number(text);
  throw new InvalidArgumentError('It must be a number of seconds above 0 and at most 2000000.');
}

/** Parses a number of processes, where `auto` and `cpu` mean one for each core. */
export function processCount(text: string): number {
  if (text === 'auto' || text === 'cpu') return availableParallelism();
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a whole number from 1 to 99999, or 'auto'.");
}

/** Parses a list of sizes in bytes. */
export function sizes(text: string): number[] {
  const list = text.split(',').map(parseSize);
  if (list.every(Number.isSafeInteger)) return list;
  throw new InvalidArgumentError('It must be a list of sizes, such as 8,4k,16MiB.');
}

/** A parser of lists of known names, in any letter case. */
export function listOf<Name extends string>(known: readonly Name[]): (text: string) => Name[] {
  return (text) =>
    text.split(',').map((item) => {
      const name = known.find((each) => each.toLowerCase() === item.trim().toLowerCase());
      if (name) return name;
      throw new InvalidArgumentError(`'${item}' is not one of ${known.join(', ')}.`);
    });
}

/** The least and the most nodes of a job. */
export type NodeRange = readonly [least: number, most: number];

/** Parses a number of nodes, or a range as in `1:4`. */
export function nodeRange(text: string): NodeRange {
  const [, first, last = first] = /^(\d{1,6})(?::(\d{1,6}))?$/.exec(text) ?? [];
  const [least, most] = [Number(first), Number(last)];
  if (least >= 1 && least <= most) return [least, most];
  throw new InvalidArgumentError(
    'It must be a whole number from 1 up, or the least and the most, as in 1:4.',
  );
}

/** Parses the kind of torchrun's rendezvous. */
export function rendezvousBackend(text: string): 'static' | 'c10d' {
  const name = text.toLowerCase();
  if (name === 'static' || name === 'c10d') return name;
  throw new InvalidArgumentError(
    'It must be c10d or static. The launcher of node 0 hosts the store: name that host in --rdzv-endpoint, or give --store.',
  );
}

/** A host, and perhaps a port. */
export interface Endpoint {
  readonly host: string;
  readonly port?: number;
}

/** Parses `host` or `host:port`, with an IPv6 address in brackets. Empty means none, as for torchrun. */
export function endpoint(text: string): Endpoint | undefined {
  if (text.trim() === '') return undefined;
  const [, bracketed, host = bracketed, port] =
    /^(?:\[([^\]\s]+)\]|([^:/\s[]+))(?::(\d+))?$/.exec(text.trim()) ?? [];
  if (host && !(Number(port) > 65_535)) return { host, port: port ? Number(port) : undefined };
  throw new InvalidArgumentError('It must be like node0, node0:29400 or [::1]:29400.');
}

/** Parses a list of local ranks. Empty means all, as for torchrun. */
export function localRanks(text: string): number[] {
  return text
    .split(',')
    .filter((item) => item.trim())
    .map((item) => integer(0)(item.trim()));
}

/** Parses a choice of streams for all workers, as in `3`, or by local rank, as in `0:1,1:2`. */
export function streams(text: string): StreamChoice {
  const choice = text.replaceAll(' ', '');
  if (/^[0-3]$/.test(choice)) return () => Number(choice);
  if (!/^\d+:[0-3](,\d+:[0-3])*$/.test(choice)) {
    throw new InvalidArgumentError(
      'It must be 0 (neither), 1 (stdout), 2 (stderr) or 3 (both), or those by local rank, as in 0:1,1:2.',
    );
  }
  const pairs = choice.split(',').map((pair) => pair.split(':').map(Number));
  return (local) => pairs.findLast(([rank]) => rank === local)?.[1] ?? 0;
}

/** Parses `ranks=script`, as in `0,2-3=train.py`, and adds that to the earlier ones. */
export function rankScripts(text: string, earlier?: ReadonlyMap<number, string>): Map<number, string> {
  const [, list, script] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  const ranges = list?.split(',').map((range) => /^(\d{1,5})(?:-(\d{1,5}))?$/.exec(range.trim()));
  if (!ranges || ranges.some((range) => !range || Number(range[1]) > Number(range[2]))) {
    throw new InvalidArgumentError('It must be ranks and a script, as in 0=train.py or 0,2-3=train.py.');
  }
  const scripts = new Map(earlier);
  for (const [, first, last = first] of ranges as RegExpExecArray[]) {
    for (let rank = Number(first); rank <= Number(last); rank++) {
      if (scripts.has(rank)) throw new InvalidArgumentError(`Rank ${rank} has a script already.`);
      scripts.set(rank, script);
    }
  }
  return scripts;
}

import { DistMismatchError, type TypedArray } from '@allranks/core';
import { checkSettings, show, wrongType } from '../call/arguments.js';
import { classNameOf, piecesOf, typeOf } from '../call/arrays.js';
import { hashOf } from '../call/digest.js';
import type { OperationOptions } from '../call/options.js';
import { listRanks, subjectOf } from '../call/wording.js';
import type { ProcessGroup } from '../group/process-group.js';
import { type Steps, sequence } from '../work/sequence.js';
import type { Work } from '../work/work.js';
import { attempt, checkGroup, exchange, partiesOf } from './outcomes.js';

/** What ranks compare of one named thing. */
export interface Replica {
  readonly name: string | number;
  /** Such as `Float32Array(6)`. */
  readonly form: string;
  readonly hash: string;
}

const WHERE = 'checkReplicas';
const MOST_NAMED = 5;

export const replicaOf = (name: string | number, array: TypedArray): Replica => ({
  name,
  form: `${classNameOf(array)}(${array.length})`,
  hash: hashOf(piecesOf(array)),
});

function mismatchOf(group: ProcessGroup, where: string, all: readonly Replica[][]): DistMismatchError {
  const byName = all.map((replicas) => new Map(replicas.map((replica) => [replica.name, replica])));
  const listed = (party: number[]) => listRanks(party.map((rank) => group.ranks[rank]));
  const blamed = new Set<number>();
  const differences: string[] = [];
  for (const name of new Set(all.flat().map((replica) => replica.name))) {
    const found = byName.map((replicas) => replicas.get(name));
    const [majority, ...others] = partiesOf(found.map((each) => each && each.form + each.hash));
    if (others.length === 0) continue;
    for (const rank of others.flat()) blamed.add(group.ranks[rank]);
    const label = typeof name === 'number' ? `array ${name}` : show(name);
    const formOn = (rank: number) => found[rank]?.form ?? 'missing';
    const usual = formOn(majority[0]);
    const odd = others.flat().find((rank) => formOn(rank) !== usual);
    const alike = others.flat().filter((rank) => formOn(rank) === formOn(odd ?? rank));
    differences.push(
      odd === undefined
        ? `${label} differs on ${listed(alike)} from what is on ${listed(majority)}`
        : `${label} is ${formOn(odd)} on ${listed(alike)}, but ${usual} on ${listed(majority)}`,
    );
  }
  const more = differences.splice(MOST_NAMED).length;
  if (more > 0) differences.push(`and ${more} more`);
  return new DistMismatchError(`${subjectOf(group, where)} failed: ${differences.join('; ')}.`, {
    ranks: [...blamed],
  });
}

/** Throws on all ranks unless they have the same replicas, in any order. While they do, each sends one hash. */
export function* compare(
  group: ProcessGroup,
  where: string,
  describe: () => Replica[],
  options: OperationOptions,
): Steps<void> {
  let replicas: Replica[] = [];
  const summary = attempt(() => {
    replicas = describe();
    return hashOf(replicas.map((replica) => JSON.stringify(replica)).sort());
  });
  if (new Set(yield* exchange(group, where, summary, options)).size === 1) return;
  throw mismatchOf(group, where, yield* exchange(group, where, { value: replicas }, options));
}

function replicasOf(arrays: object): Replica[] {
  const isList = Array.isArray(arrays);
  if (!isList && Object.prototype.toString.call(arrays) !== '[object Object]') {
    throw wrongType(WHERE, 'arrays', 'a list of typed arrays, or an object that names them', arrays);
  }
  return Array.from<[string | number, TypedArray]>(isList ? arrays.entries() : Object.entries(arrays)).map(
    ([name, given]) => {
      const array: TypedArray = ArrayBuffer.isView(given) ? given : (Object(given).data ?? given);
      typeOf(WHERE, `arrays[${show(name)}]`, array);
      return replicaOf(name, array);
    },
  );
}

/**
 * Checks that all ranks hold the same bits. It is a collective: wait for it before the next one. Only hashes travel,
 * and the arrays are free again on return.
 *
 * @param arrays - By name or in a list. As for a `GradientReducer`, each may be the `data` of an object.
 * @throws `DistMismatchError` on every rank, which names the arrays that differ in bits, class or length or that some
 * ranks lack. Its `ranks` are those that differ from the most. The group stays usable.
 * @example
 * ```ts
 * const weights = await world.broadcast(Float32Array.from({ length: 100 }, Math.random));
 * await checkReplicas(world, { weights });
 * ```
 */
export function checkReplicas<Name extends string>(
  group: ProcessGroup,
  arrays:
    | Readonly<Record<Name, TypedArray | { readonly data: TypedArray; readonly shape?: readonly number[] }>>
    | readonly (TypedArray | { readonly data: TypedArray; readonly shape?: readonly number[] })[],
  options: OperationOptions = {},
): Work<void> {
  checkGroup(WHERE, group);
  checkSettings(WHERE, options, ['timeout', 'signal']);
  return sequence(
    group,
    WHERE,
    compare(group, WHERE, () => replicasOf(arrays), options),
  );
}

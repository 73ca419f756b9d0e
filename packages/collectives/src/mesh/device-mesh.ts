import { checkInteger, checkSettings, show, wrongType } from '../call/arguments.js';
import type { SubgroupOptions } from '../call/options.js';
import { getGroup } from '../group/get-group.js';
import { ProcessGroup } from '../group/process-group.js';
import { Grid, type NestedRanks, product } from './grid.js';
import { makeGroups } from './make-groups.js';

/** Options of {@link initDeviceMesh} and {@link DeviceMesh.fromRanks}. The rest apply to each of its groups. */
export interface DeviceMeshOptions extends Omit<SubgroupOptions, 'name'> {
  /** A name for each dimension. */
  names?: readonly string[];
  /** The group whose ranks are laid out. Defaults to `getGroup()`. */
  group?: ProcessGroup;
}

/** Options of {@link DeviceMesh.fromGroups}. */
export interface MeshFromGroupsOptions {
  /** A name for each dimension. */
  names?: readonly string[];
  /** The global ranks of the whole mesh. It is needed where there is more than one group. */
  ranks?: NestedRanks;
}

const KEYS = ['names', 'group', 'backend', 'timeout', 'signal'];

function checkNames(where: string, names: unknown, dims: number): readonly string[] | undefined {
  if (names === undefined) return undefined;
  if (!Array.isArray(names) || !Array.from(names).every((name) => typeof name === 'string')) {
    throw wrongType(where, 'names', 'a list of strings', names);
  }
  if (names.length === dims && new Set(names).size === dims) return Object.freeze([...names]);
  throw new RangeError(`${where}: names must be ${dims} different ones, but got ${show(names)}`);
}

function parentOf(where: string, options: DeviceMeshOptions): ProcessGroup {
  checkSettings(where, options, KEYS);
  const { group = getGroup() } = options;
  if (group instanceof ProcessGroup) return group;
  throw wrongType(where, 'group', 'a ProcessGroup', group);
}

/**
 * Ranks laid out in a box, with a group along each dimension: the ranks whose other coordinates are this
 * rank's. A dimension is given by its name or its index, and can be left out where there is only one.
 *
 * @example
 * ```ts
 * const mesh = await initDeviceMesh([world.size, 1], { names: ['data', 'tensor'] });
 * await mesh.getGroup('data').allReduce(new Float32Array(1024));
 * ```
 */
export class DeviceMesh {
  /** The length of each dimension. */
  readonly shape: readonly number[];
  /** The number of dimensions. */
  readonly ndim: number;
  /** The dimensions' names, if they were given any. */
  readonly names: readonly string[] | undefined;
  /** All its global ranks, with the last dimension changing fastest. */
  readonly ranks: readonly number[];
  readonly #grid: Grid;
  readonly #groups: readonly ProcessGroup[];
  readonly #owned: readonly ProcessGroup[];

  private constructor(
    grid: Grid,
    names: DeviceMesh['names'],
    groups: readonly ProcessGroup[],
    owned: readonly ProcessGroup[] = [],
  ) {
    this.shape = Object.freeze(grid.shape);
    this.ndim = grid.shape.length;
    this.names = names;
    this.ranks = Object.freeze(grid.ranks);
    this.#grid = grid;
    this.#groups = groups;
    this.#owned = owned;
  }

  /**
   * Makes a mesh of some of a group's ranks, in any arrangement. All ranks of the group call it with the same
   * arguments, also those that are left out.
   *
   * @example
   * ```ts
   * const mesh = await DeviceMesh.fromRanks([[0, 2], [1, 3]], { names: ['stage', 'replica'] });
   * ```
   */
  static async fromRanks(ranks: NestedRanks, options: DeviceMeshOptions = {}): Promise<DeviceMesh> {
    const where = 'DeviceMesh';
    const parent = parentOf(where, options);
    const grid = Grid.from(where, ranks, parent.size);
    const names = checkNames(where, options.names, grid.shape.length);
    const { backend, timeout, signal } = options;
    const groups = await makeGroups(parent, grid, names, { backend, timeout, signal });
    const global = grid.ranks.map((rank) => parent.ranks[rank]);
    return new DeviceMesh(
      new Grid(grid.shape, global),
      names,
      groups,
      groups.filter((group) => group !== parent),
    );
  }

  /**
   * Makes a mesh of groups that exist, one for each dimension. Nothing is sent.
   *
   * @example
   * ```ts
   * const mesh = DeviceMesh.fromGroups([world], { names: ['data'] });
   * ```
   */
  static fromGroups(
    groups: ProcessGroup | readonly ProcessGroup[],
    options: MeshFromGroupsOptions = {},
  ): DeviceMesh {
    const where = 'DeviceMesh.fromGroups';
    checkSettings(where, options as object, ['names', 'ranks']);
    const list = [groups].flat();
    if (list.length === 0 || !list.every((group) => group instanceof ProcessGroup)) {
      throw wrongType(where, 'groups', 'a ProcessGroup or a list of them', groups);
    }
    const { ranks = list.length === 1 ? list[0].ranks : undefined } = options;
    if (!ranks) throw new TypeError(`${where}: several groups need the option ranks, with the whole mesh`);
    const grid = Grid.from(where, ranks, Number.MAX_SAFE_INTEGER);
    if (grid.shape.length !== list.length) {
      throw new RangeError(
        `${where}: there are ${list.length} groups, but ranks has ${grid.shape.length} dimensions`,
      );
    }
    const coordinate = grid.coordinateOf(list[0].ranks[list[0].rank]);
    for (const [dim, group] of list.entries()) {
      const line = coordinate ? grid.through(coordinate, [dim]).ranks : [];
      if (line.join() !== group.ranks.join()) {
        throw new RangeError(
          `${where}: along dimension ${dim} this rank's line is [${line}], but the group has the ranks [${group.ranks}]`,
        );
      }
    }
    return new DeviceMesh(grid, checkNames(where, options.names, list.length), list);
  }

  /** The length of a dimension, or with none the number of ranks. */
  size(dim?: string | number): number {
    return dim === undefined ? this.ranks.length : this.shape[this.#index('size', dim)];
  }

  /** This rank's index along each dimension, or `null` if it is not in the mesh. */
  getCoordinate(): number[] | null {
    const [group] = this.#groups;
    return group ? this.#grid.coordinateOf(group.ranks[group.rank]) : null;
  }

  /** This rank's group along a dimension. */
  getGroup(dim?: string | number): ProcessGroup {
    return this.#members('getGroup')[this.#index('getGroup', dim)];
  }

  /** This rank's group along each dimension. */
  getAllGroups(): ProcessGroup[] {
    return [...this.#members('getAllGroups')];
  }

  /** This rank's index along a dimension, which is its rank in that group. */
  getLocalRank(dim?: string | number): number {
    return this.#members('getLocalRank')[this.#index('getLocalRank', dim)].rank;
  }

  /** The part of the mesh that passes through this rank along some dimensions. It shares this one's groups. */
  subMesh(...dims: (string | number)[]): DeviceMesh {
    const groups = this.#members('subMesh');
    const indices = dims.map((dim) => this.#index('subMesh', dim));
    if (indices.length === 0 || new Set(indices).size < indices.length) {
      throw new RangeError(`subMesh: name at least one dimension and none twice, but got ${show(dims)}`);
    }
    const pick = <T>(list: readonly T[]) => Object.freeze(indices.map((index) => list[index]));
    const grid = this.#grid.through(this.getCoordinate()!, indices);
    return new DeviceMesh(grid, this.names && pick(this.names), pick(groups));
  }

  /** Closes the groups that this mesh made. A sub-mesh, or a mesh from groups, has made none. */
  async close(): Promise<void> {
    await Promise.all(this.#owned.map((group) => group.close()));
  }

  /** Closes the mesh at the end of an `await using` block. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #members(where: string): readonly ProcessGroup[] {
    if (this.#groups.length > 0) return this.#groups;
    throw new RangeError(`${where}: this rank is not in the mesh. getCoordinate() tells that`);
  }

  #index(where: string, dim: string | number | undefined): number {
    if (typeof dim === 'number') return checkInteger(where, 'the dimension', dim, 0, this.ndim - 1);
    if (dim === undefined && this.ndim === 1) return 0;
    const index = this.names?.indexOf(dim!) ?? -1;
    if (index >= 0) return index;
    const choices = [...(this.names ?? []).map(show), `an index below ${this.ndim}`].join(' or ');
    throw new RangeError(`${where}: the dimension must be ${choices}, but got ${show(dim)}`);
  }
}

function nest(shape: readonly number[], first: number): NestedRanks {
  const [length, ...rest] = shape;
  const entry = (_: unknown, index: number) =>
    rest.length > 0 ? nest(rest, first + index * product(rest)) : first + index;
  return Array.from({ length }, entry) as NestedRanks;
}

/**
 * Lays out all ranks of a group in a box, in order, with the last dimension changing fastest. So ranks that share
 * a host share the last dimension's groups. All ranks call it with the same arguments.
 *
 * @example
 * ```ts
 * const mesh = await initDeviceMesh([world.size / world.localSize, world.localSize], { names: ['host', 'local'] });
 * console.log(mesh.getCoordinate(), mesh.getGroup('local').ranks);
 * ```
 */
export async function initDeviceMesh(
  shape: readonly number[],
  options: DeviceMeshOptions = {},
): Promise<DeviceMesh> {
  const where = 'initDeviceMesh';
  const { size } = parentOf(where, options);
  if (!Array.isArray(shape) || shape.length === 0)
    throw wrongType(where, 'shape', 'a list of lengths', shape);
  const lengths = Array.from(shape, (length) =>
    checkInteger(where, 'each length', length, 1, Number.MAX_SAFE_INTEGER),
  );
  if (product(lengths) !== size) {
    throw new RangeError(
      `${where}: the shape [${lengths}] holds ${product(lengths)} ranks, but the group has ${size}`,
    );
  }
  return DeviceMesh.fromRanks(nest(lengths, 0), options);
}

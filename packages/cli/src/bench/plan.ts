import type { Cell } from './cell.js';

/** What `allranks bench` is to do. It reaches the ranks as JSON. */
export interface Plan {
  readonly cells: readonly Cell[];
  readonly backend?: string;
  /** Spent on each cell's median, and again on its 99th percentile. */
  readonly seconds: number;
  readonly json: boolean;
}

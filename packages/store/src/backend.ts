/** A call that changes a store. */
export type Mutation =
  | { op: 'set' | 'append'; key: string; value: Buffer }
  | { op: 'multiSet'; keys: string[]; values: Buffer[] }
  | { op: 'compareSet'; key: string; expected: Buffer; desired: Buffer }
  | { op: 'add'; key: string; amount: bigint }
  | { op: 'deleteKey'; key: string };

/**
 * What a mutation gives: `compareSet` a value, `deleteKey` a boolean, and `add` the total, or nothing if the
 * key holds no counter. The rest give nothing.
 */
export type Outcome = Buffer | bigint | boolean | undefined;

/**
 * What differs between stores. Arguments are already checked, deadlines are the caller's business, and calls
 * take effect in the order in which they were made.
 */
export interface Backend {
  /** For messages: "the store at 127.0.0.1:29500". */
  readonly name: string;
  write(mutation: Mutation): Promise<Outcome>;
  /** Reads one key or more, or gives nothing if any is missing. The caller may keep and change the buffers. */
  read(keys: string[]): Promise<Buffer[] | undefined>;
  check(keys: string[]): Promise<boolean>;
  numKeys(): Promise<number>;
  /** Resolves when the keys exist, and holds up no other call meanwhile. */
  whenPresent(keys: string[], signal: AbortSignal): Promise<void>;
  /** Releases everything, and rejects whatever is still under way. */
  close(): void;
}

/** What `spawn` sends to each process. */
export interface SpawnCall {
  readonly url: string;
  readonly rank: number;
  readonly args: readonly unknown[];
}

/** What a process sends back. The key tells these from messages that the user's code sends. */
export type SpawnMessage =
  | { readonly allranks: 'ready' }
  | { readonly allranks: 'returned'; readonly value: unknown }
  /** Cloning an error drops its name and own properties, so they travel beside it. */
  | { readonly allranks: 'threw'; readonly error: Error; readonly properties: Record<string, unknown> };

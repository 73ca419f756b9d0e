// A message between survivors: the version, the kind, and a bit for each rank of the old group.
import type { Verdict } from './agreement.js';

const VERSION = 1;
const HEADER = 2;
const FAREWELL = 0;
const WITHOUT_QUORUM = 1;
const WITH_QUORUM = 2;

export const emptyMessage = (size: number): Uint8Array => new Uint8Array(HEADER + Math.ceil(size / 8));

/** With no verdict, it says that nothing more will come. */
export function encodeMessage(size: number, verdict?: Verdict): Uint8Array {
  const bytes = emptyMessage(size);
  bytes.set([VERSION, !verdict ? FAREWELL : verdict.quorum ? WITH_QUORUM : WITHOUT_QUORUM]);
  for (const rank of verdict?.members ?? []) bytes[HEADER + (rank >> 3)] |= 1 << (rank & 7);
  return bytes;
}

/** Gives nothing for a farewell, and for whatever this version cannot read. */
export function decodeMessage(size: number, bytes: Uint8Array): Verdict | undefined {
  const [version, kind] = bytes;
  if (version !== VERSION || (kind !== WITH_QUORUM && kind !== WITHOUT_QUORUM)) return undefined;
  const members = [...Array(size).keys()].filter((rank) => bytes[HEADER + (rank >> 3)] & (1 << (rank & 7)));
  return { members, quorum: kind === WITH_QUORUM };
}

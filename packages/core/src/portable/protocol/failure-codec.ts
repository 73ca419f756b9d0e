// A failure as the payload of a frame, in JSON.
import type { Failure, RankReport } from '../../failure.js';
import { FAILURE_KINDS } from '../../failure-error.js';
import type { Signature } from '../../schedule.js';
import { checkInteger } from '../arguments.js';
import { ProtocolViolation } from './frame.js';

/** The limits keep it within a frame. */
export function encodeFailure(failure: Failure): Uint8Array {
  const cut = { ...failure, detail: failure.detail.slice(0, 4096), ranks: failure.ranks.slice(0, 256) };
  return Buffer.from(JSON.stringify(cut));
}

const whole = (value: unknown, most?: number) => checkInteger('A field', value, 0, most);
const optional = (value: unknown) => (value === undefined ? undefined : whole(value));

/**
 * Copies the known fields only, so that a failure can be passed on whatever else came with it.
 *
 * @param size - The number of ranks in the context.
 */
export function decodeFailure(payload: Uint8Array, size: number): Failure {
  const report = ({ rank, entered, finished, signature }: RankReport): RankReport => ({
    rank: whole(rank, size - 1),
    entered: optional(entered),
    finished: optional(finished),
    signature: signature && ([0, 1, 2, 3].map((at) => whole(signature[at], 2 ** 32)) as unknown as Signature),
  });
  try {
    const { kind, reporter, sequence, ranks, detail }: Failure = JSON.parse(Buffer.from(payload).toString());
    if (FAILURE_KINDS.includes(kind) && typeof detail === 'string') {
      const reports = ranks.map(report);
      return {
        kind,
        reporter: whole(reporter, size - 1),
        sequence: optional(sequence),
        ranks: reports,
        detail,
      };
    }
  } catch {
    // Reported below, like an unknown kind.
  }
  throw new ProtocolViolation('a notice is malformed');
}

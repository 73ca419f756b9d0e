import {
  DistBackendError,
  DistError,
  DistMismatchError,
  DistNetworkError,
  DistTimeoutError,
} from './errors.js';
import type { Failure, FailureKind } from './failure.js';

type Wording = readonly [
  type: typeof DistError,
  code: string,
  what: (who: string) => string,
  advice?: string,
];

const WORDINGS: Record<FailureKind, Wording> = {
  died: [DistNetworkError, 'ERR_DIST_PEER_DIED', (who) => `${who} died`, 'Its own output may say why.'],
  silent: [
    DistNetworkError,
    'ERR_DIST_PEER_SILENT',
    (who) => `${who} fell silent`,
    'Its process is stopped or its network is cut.',
  ],
  unreachable: [
    DistNetworkError,
    'ERR_DIST_PEER_UNREACHABLE',
    (who) => `${who} could not be reached`,
    'Check the interface, the firewall and that all ranks have the same settings.',
  ],
  protocol: [
    DistNetworkError,
    'ERR_DIST_PROTOCOL',
    (who) => `${who} broke the protocol`,
    'Check that all ranks run the same version.',
  ],
  left: [
    DistNetworkError,
    'ERR_DIST_PEER_LEFT',
    (who) => `${who} had already left`,
    'Check that every rank makes the same calls before it closes or exits.',
  ],
  expelled: [
    DistNetworkError,
    'ERR_DIST_EXPELLED',
    (who) => `${who} has declared this rank lost`,
    'This process was stopped or cut off for longer than the heartbeat timeout.',
  ],
  timeout: [
    DistTimeoutError,
    'ERR_DIST_TIMEOUT',
    (who) => (who ? `it timed out waiting for ${who}` : 'it timed out'),
    'Check that every rank makes the matching call, or raise `timeout`.',
  ],
  mismatch: [
    DistMismatchError,
    'ERR_DIST_MISMATCH',
    (who) => `the calls of ${who} do not match`,
    'Ranks must make matching calls in the same order.',
  ],
  aborted: [DistError, 'ERR_DIST_ABORTED', (who) => `${who} aborted the group`],
  cancelled: [DistError, 'ERR_DIST_CANCELLED', (who) => `${who} cancelled it`],
  closed: [DistError, 'ERR_DIST_CLOSED', () => 'it was closed on this rank'],
  access: [DistBackendError, 'ERR_DIST_REMOTE_ACCESS', (who) => `${who} refused the access`],
  resources: [DistBackendError, 'ERR_DIST_RESOURCES', (who) => `${who} ran out of a resource`],
};

export const FAILURE_KINDS = Object.keys(WORDINGS) as FailureKind[];

// Global, so that all installed copies of this package find the failure behind an error.
const FAILURE = Symbol.for('allranks.error.failure');

/**
 * Words a {@link Failure} as an error of the right class and code.
 *
 * @param subject - What failed, such as `Rank 0: recv from rank 2`.
 */
export function failureToError(failure: Failure, subject: string): DistError {
  const [type, code, what, advice] = WORDINGS[failure.kind];
  const ranks = [...new Set(failure.ranks.map(({ rank }) => rank))].sort((a, b) => a - b);
  const who = ranks.length === 0 ? '' : `${ranks.length === 1 ? 'rank' : 'ranks'} ${ranks.join(', ')}`;
  const detail = failure.detail ? ` (${failure.detail})` : '';
  const message = `${subject} failed: ${what(who)}${detail}.${advice ? ` ${advice}` : ''}`;
  return Object.defineProperty(new type(message, { code, ranks }), FAILURE, { value: failure });
}

/** Why a pair has ended, from the error of a receive on it. One that was not worded here goes by its code. */
export function errorToFailure(error: unknown, reporter: number, peer: number): Failure {
  const { code, message: detail = String(error), [FAILURE]: failure } = Object(error);
  const kind = FAILURE_KINDS.find((each) => WORDINGS[each][1] === code) ?? 'unreachable';
  const ranks = kind === 'closed' ? [] : [{ rank: peer }];
  if (!['timeout', 'mismatch', 'aborted', 'cancelled', 'access'].includes(kind)) {
    return failure ?? { kind, reporter, ranks, detail };
  }
  // These fail one transfer only, and a pair that has lost a frame cannot go on.
  return { kind: 'protocol', reporter, ranks, detail };
}

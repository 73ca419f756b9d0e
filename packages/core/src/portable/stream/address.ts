import { randomBytes } from 'node:crypto';
import { DistBackendError } from '../../errors.js';
import { hostIdentity } from '../../host-identity.js';
import type { Address, Candidate } from '../../transport.js';

const VERSION = 1;
export const CONTEXT_ID_SIZE = 16;

/** Where a device listens. A string is one candidate, good for all peers. */
export type Location = string | readonly Candidate[];

const isCandidate = (value: Partial<Candidate> | null) =>
  typeof value?.address === 'string' && (value.scope === 'host' || value.scope === 'network');

export const isLocation = (value: unknown): value is Location =>
  typeof value === 'string' || (Array.isArray(value) && value.length > 0 && value.every(isCandidate));

/** The address of one context on a stream device. Its bytes are JSON. */
export class StreamAddress implements Address {
  constructor(
    readonly transport: string,
    readonly location: Location,
    readonly rank: number,
    /** Tells the contexts of one listener apart. It is sent in the clear. */
    readonly context = randomBytes(CONTEXT_ID_SIZE).toString('hex'),
    /** What a peer must prove that it knows. It is never sent on a stream. */
    readonly token = randomBytes(32).toString('hex'),
    /** See `HostIdentity`. */
    readonly host = hostIdentity().host,
  ) {}

  static parse(bytes: Uint8Array, transport: string, rank: number): StreamAddress {
    let fields: Record<string, unknown> | undefined;
    try {
      fields = JSON.parse(Buffer.from(bytes).toString());
    } catch {
      // Reported below, like JSON of the wrong shape.
    }
    const { version, location, context, token, host = '' } = fields ?? {};
    if (
      version !== VERSION ||
      !isLocation(location) ||
      typeof token !== 'string' ||
      typeof context !== 'string' ||
      !/^[0-9a-f]{32}$/.test(context) ||
      fields?.transport !== transport
    ) {
      throw new DistBackendError(
        `The address of rank ${rank} is not one of the transport '${transport}' in version ${VERSION}. ` +
          'Check that all ranks use the same backend and version.',
        { ranks: [rank] },
      );
    }
    if (fields.rank !== rank) {
      throw new RangeError(`The pair with rank ${rank} was given the address of rank ${fields.rank}`);
    }
    return new StreamAddress(transport, location, rank, context, token, String(host));
  }

  /** What a rank on `host` dials, best first. */
  locationsFrom(host: string): string[] {
    const { location } = this;
    if (typeof location === 'string') return [location];
    return (host === this.host ? ['host', 'network'] : ['network']).flatMap((wanted) =>
      location.filter(({ scope }) => scope === wanted).map(({ address }) => address),
    );
  }

  bytes(): Uint8Array {
    const { transport, location, rank, context, token, host } = this;
    return Buffer.from(JSON.stringify({ version: VERSION, transport, location, rank, context, token, host }));
  }

  toString(): string {
    return [this.transport, ...this.locationsFrom(this.host)].join(' ');
  }
}

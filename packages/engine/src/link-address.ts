import { type Address, type Candidate, DistBackendError, type HostIdentity } from '@allranks/core';
import type { CpuShare } from './cpu-share.js';

export interface LinkEndpoint {
  readonly name: string;
  readonly domain: string;
  readonly candidates: readonly Candidate[];
  /** The candidates on each further interface, if the link is striped. */
  readonly stripes?: readonly (readonly Candidate[])[];
}

/** A link's candidates, by interface. */
export const interfacesOf = (link: LinkEndpoint) => [link.candidates, ...(link.stripes ?? [])];

export interface AddressFields extends HostIdentity {
  readonly rank: number;
  /** See `schedulingGroup`. */
  readonly scheduling: string;
  /** The first release gave none. */
  readonly cpu?: CpuShare;
  /** The context's id and token, in hexadecimal. */
  readonly id: string;
  readonly token: string;
  readonly links: readonly LinkEndpoint[];
}

const VERSION = 1;

/** Where a context can be reached, on each of its device's links. */
export class LinkAddress implements Address {
  constructor(private readonly fields: AddressFields) {}

  bytes(): Uint8Array {
    return Buffer.from(JSON.stringify({ engineAddress: VERSION, ...this.fields }));
  }

  toString(): string {
    const list = (candidates: readonly Candidate[]) => candidates.map(({ address }) => address).join(' ');
    const describe = (link: LinkEndpoint) => `${link.name} ${interfacesOf(link).map(list).join(' + ')}`;
    return this.fields.links.map(describe).join(', ');
  }
}

const isHex = (value: unknown, bytes: number) =>
  typeof value === 'string' && value.length === bytes * 2 && /^[0-9a-f]+$/.test(value);

const areCandidates = (list: readonly Candidate[]) =>
  Array.isArray(list) && list.every((candidate) => typeof candidate?.address === 'string');

const isEndpoint = (link: LinkEndpoint | undefined) =>
  typeof link?.name === 'string' &&
  Array.isArray(link.stripes ?? []) &&
  interfacesOf(link).every(areCandidates);

const isShare = (share: CpuShare | null) =>
  typeof share?.cores === 'string' && Array.isArray(share.quotas) && share.quotas.every(Boolean);

/** Reads what a peer's {@link LinkAddress.bytes} gave. */
export function parseAddress(bytes: Uint8Array, peer: number): AddressFields {
  const refuse = (problem: string) =>
    new DistBackendError(`The address given for rank ${peer} ${problem}.`, {
      code: 'ERR_DIST_ADDRESS',
      ranks: [peer],
    });
  let fields: (AddressFields & { engineAddress?: unknown }) | null = null;
  try {
    fields = JSON.parse(Buffer.from(bytes).toString());
  } catch {
    // Refused just below.
  }
  if (typeof fields?.engineAddress !== 'number') {
    throw refuse('is not that of a native transport. Check that all ranks use the same backend');
  }
  if (fields.engineAddress !== VERSION) {
    throw refuse(
      `has version ${fields.engineAddress}, but this rank reads version ${VERSION}. Run one version on all ranks`,
    );
  }
  if (
    !isHex(fields.id, 16) ||
    !isHex(fields.token, 16) ||
    !Array.isArray(fields.links) ||
    !fields.links.every(isEndpoint) ||
    (fields.cpu !== undefined && !isShare(fields.cpu))
  ) {
    throw refuse('is damaged');
  }
  if (fields.rank !== peer) throw refuse(`is that of rank ${fields.rank}`);
  return fields;
}

import { createHmac } from 'node:crypto';
import type { Store } from '@allranks/core';
import { PrefixStore } from '@allranks/store';
import type { Heritage } from '../backend/group-state.js';
import type { JoinFailure } from '../join/join-failure.js';
import type { BackendOffer } from '../join/offer.js';
import type { ProcessMark } from '../join/process-mark.js';
import type { Settings } from '../join/settings.js';
import { parse, peek } from '../join/store-values.js';
import type { Place } from '../join/topology.js';

/*
 * Where newcomers wait, among the keys of one run. Whoever is done with a key deletes it, so the store does not grow.
 *
 *   late/queue              the ids of the tickets in the order of their arrival, each after a space
 *   late/ticket/<id>        a Ticket
 *   late/stage/<id>         a Stage, which both sides change by compareSet
 *   late/invitation/<trial> an Invitation
 *   late/members            the processes of the latest world, for telling whether it lives
 *   late/left/<rank>        set when a member that came late has closed the group
 *
 *   waiting -> called -> coming -> admitted
 *                           '----> waiting, if the trial does not take place or fails
 *   any but admitted -> refused, or gone
 */

/** What a newcomer says of itself. Another release reads `version` too. */
export interface Ticket {
  readonly version: number;
  readonly id: string;
  readonly proof: string;
  readonly offer: BackendOffer;
  readonly place: Place;
}

/** How far a newcomer has come. One that says `coming` has promised to see that trial through. */
export type Stage =
  | { readonly is: 'waiting' | 'admitted' | 'gone' }
  | { readonly is: 'called' | 'coming'; readonly trial: number }
  /** With `retry`, the fault may have been another rank's. */
  | { readonly is: 'refused'; readonly failure: JoinFailure; readonly retry: boolean };

export const WAITING: Stage = { is: 'waiting' };
export const GONE: Stage = { is: 'gone' };

export const isSame = (a: Stage, b: Stage): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The world that is to be, with the members first. */
export interface Invitation extends Pick<Settings, 'connect'> {
  /** The id of the group in which its ranks try their connections. */
  readonly trial: number;
  readonly ranks: readonly number[];
  readonly places: readonly Place[];
  readonly offers: readonly BackendOffer[];
  /** The tickets of the last ranks. */
  readonly guests: readonly string[];
  readonly generation: string;
  readonly checked: boolean;
  readonly heritage: Heritage;
}

export type Members = readonly (readonly [rank: number, process: ProcessMark])[];

/** Keeps a process without the secret from holding the group up. The handshake of each connection is what admits one. */
export const proofFor = (id: string, secret = ''): string =>
  createHmac('sha256', secret).update(`allranks ticket ${id}`).digest('base64url');

const LOOK_MS = 1000;
const QUEUE = 'queue';
const MEMBERS = 'members';
const ticketKey = (id: string) => `ticket/${id}`;
const stageKey = (id: string) => `stage/${id}`;
const leftKey = (rank: number) => `left/${rank}`;
const invitationKey = (trial: number) => `invitation/${trial}`;
const idsIn = (queue: Buffer): string[] => String(queue).match(/[\w-]{1,64}/g) ?? [];

export class WaitingRoom {
  readonly #store: Store;

  constructor(run: Store) {
    this.#store = new PrefixStore('late', run);
  }

  /** Makes sure that reading the queue takes one request. */
  async open(): Promise<void> {
    await this.#store.compareSet(QUEUE, '', ' ');
  }

  async queue(): Promise<string[]> {
    // A call that waited long for a store that hangs would keep the process alive.
    return idsIn(await this.#store.get(QUEUE, { timeout: LOOK_MS }));
  }

  async enter(ticket: Ticket): Promise<void> {
    const values = [ticket, WAITING].map((value) => JSON.stringify(value));
    await this.#store.multiSet([ticketKey(ticket.id), stageKey(ticket.id)], values);
    await this.#store.append(QUEUE, ` ${ticket.id}`);
  }

  /** Gives nothing for one that is missing or is no JSON. */
  ticket(id: string): Promise<Ticket | undefined> {
    return peek<Ticket>(this.#store, ticketKey(id)).catch((error) =>
      error.code === 'ERR_DIST_STORE_FORMAT' ? undefined : Promise.reject(error),
    );
  }

  async stage(id: string): Promise<Stage> {
    return (await peek<Stage>(this.#store, stageKey(id), true)) ?? GONE;
  }

  /** Says whether the ticket is at the new stage now. */
  async move(id: string, from: Stage, to: Stage): Promise<boolean> {
    const now = await this.#store.compareSet(stageKey(id), JSON.stringify(from), JSON.stringify(to));
    return isSame(parse(now), to);
  }

  /** Takes a ticket out of the queue. Its stage stays, for its holder to read. */
  async dequeue(id: string): Promise<void> {
    await this.#strike(id);
    await this.#store.deleteKey(ticketKey(id));
  }

  /** Leaves nothing of a ticket. If that is cut short, the queue still names it, and the doorkeeper does the rest. */
  async remove(id: string): Promise<void> {
    await Promise.all([
      ...[ticketKey(id), stageKey(id)].map((key) => this.#store.deleteKey(key)),
      this.#strike(id),
    ]);
  }

  async #strike(id: string): Promise<void> {
    let queue = await this.#store.get(QUEUE);
    while (idsIn(queue).includes(id)) {
      const rest = idsIn(queue).filter((other) => other !== id);
      queue = await this.#store.compareSet(QUEUE, queue, ` ${rest.join(' ')}`);
    }
  }

  invite(invitation: Invitation): Promise<void> {
    return this.#store.set(invitationKey(invitation.trial), JSON.stringify(invitation));
  }

  invitation(trial: number): Promise<Invitation | undefined> {
    return peek(this.#store, invitationKey(trial));
  }

  async withdraw(trial: number): Promise<void> {
    await this.#store.deleteKey(invitationKey(trial));
  }

  /** @param former - Ranks that the list has had. */
  async announce(members: Members, former: Iterable<number>): Promise<void> {
    const present = new Set(members.map(([rank]) => rank));
    const gone = [...former].filter((rank) => !present.has(rank));
    const listed = this.#store.set(MEMBERS, JSON.stringify(members));
    await Promise.all([listed, ...gone.map((rank) => this.#store.deleteKey(leftKey(rank)))]);
  }

  noteLeaving(rank: number): Promise<void> {
    return this.#store.set(leftKey(rank), '1');
  }

  haveLeft(ranks: readonly number[]): Promise<boolean> {
    return this.#store.check(ranks.map(leftKey));
  }

  members(): Promise<Members | undefined> {
    return peek(this.#store, MEMBERS);
  }
}

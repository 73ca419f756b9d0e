import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Failure, FailureKind } from '../../failure.js';
import type { ContextOptions } from '../../transport.js';
import { encodeFrame, FrameParser, FrameType, ProtocolViolation } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { afterInput, startTimer, startWakefulTimer } from '../timer.js';
import type { StreamAddress } from './address.js';
import { Connection } from './connection.js';
import { type Answer, dialHandshake, handshakeKey } from './handshake.js';
import type { Heartbeat } from './heartbeat.js';

export type Dial = (location: string) => Duplex | Promise<Duplex>;

/** How long other news has to come, before a peer that died in the middle of a message is blamed. */
const WAIT_FOR_CAUSE = 100;

const REFUSALS: Partial<Record<Answer, [FailureKind, string]>> = {
  left: ['left', 'it closed the pair'],
  expelled: ['expelled', ''],
  denied: ['unreachable', 'the two ranks differ in their secret, generation or size'],
  unknown: ['died', 'its context is no longer at its address'],
  exhausted: ['resources', 'it has no room for this connection, and its own error names the limit'],
  outcast: ['silent', 'another rank has declared it lost'],
};

/** What a peer that dials a pair which has ended is told, if not that it is expelled. */
const ANSWERS_WHEN_GONE: Partial<Record<FailureKind, Answer>> = {
  closed: 'left',
  resources: 'exhausted',
  expelled: 'outcast',
};

/** The connection to one peer, from dialling to goodbye. Either end may dial; if both do, the lower rank wins. */
export class Connector {
  address: StreamAddress | undefined;
  /** The limit on dialling, in milliseconds. */
  timeout: number;
  /** Resolves when the pair has connected, or with the reason why it never will. */
  readonly outcome: Promise<Failure | undefined>;
  /** Resolves once a connection that was ended is gone. */
  finished: Promise<void> = Promise.resolve();
  #decide!: (failure?: Failure) => void;
  #connection: Connection | undefined;
  #attempt: Connection | undefined;
  #stopDeadline: (() => void) | undefined;

  constructor(
    private readonly router: Router,
    private readonly heartbeat: Heartbeat,
    private readonly peer: number,
    private readonly dial: Dial,
    private readonly options: ContextOptions & { timeout: number },
  ) {
    this.timeout = options.timeout;
    this.outcome = new Promise((resolve) => {
      this.#decide = resolve;
    });
    const { gone } = router.pair(peer);
    if (gone) this.#decide(gone);
  }

  get dialling(): boolean {
    return this.#stopDeadline !== undefined;
  }

  connect(): void {
    if (this.dialling || this.#connection || this.router.pair(this.peer).gone) return;
    const { address, timeout } = this;
    const cause = { text: address ? 'no answer' : 'its address was never given' };
    const expire = () => this.#lose('unreachable', `${cause.text} in ${timeout} ms at ${address ?? 'all'}`);
    this.#stopDeadline = startWakefulTimer(timeout, expire);
    void this.#keepDialling(cause);
  }

  async #keepDialling(cause: { text: string }): Promise<void> {
    for (let pause = 5; this.dialling; pause = Math.min(2 * pause, 500)) {
      try {
        if (this.address) await this.#dialOnce(this.address);
      } catch (error) {
        if (!this.dialling) return;
        const { code, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
        cause.text = message;
        if (error instanceof ProtocolViolation) this.#lose('protocol', message);
        else if (code === 'ECONNREFUSED' || code === 'ENOENT') {
          this.#foundDead(`nobody listens at ${this.address}`);
        } else if (code === 'EMFILE' || code === 'ENFILE') {
          const detail = 'it is out of file descriptors: raise `ulimit -n`';
          this.router.lose(this.peer, this.router.failure('resources', [this.router.rank], detail));
        }
      }
      this.#attempt?.destroy();
      if (this.dialling) await sleep(pause * (0.5 + Math.random()), undefined, { ref: false });
    }
  }

  async #dialOnce(address: StreamAddress): Promise<void> {
    const stream = this.dial(address.location);
    // A stream that was given at once gets its listeners at once, before it can report an error.
    const connection = new Connection('then' in stream ? await stream : stream);
    this.#attempt = connection;
    if (!this.dialling) return;
    const key = handshakeKey(address, this.router.size, this.options);
    const answer = await dialHandshake(connection, this.router.rank, address.context, key);
    if (!this.dialling) return;
    const refusal = REFUSALS[answer];
    if (refusal) this.#lose(...refusal);
    if (answer !== 'accepted') return;
    this.#attempt = undefined;
    this.#adopt(connection);
  }

  admit(connection: Connection, answer: (answer: Answer) => void): void {
    const { gone } = this.router.pair(this.peer);
    const ownDialWins = this.dialling && this.address && this.router.rank < this.peer;
    if (gone) answer(ANSWERS_WHEN_GONE[gone.kind] ?? 'expelled');
    else if (this.#connection || ownDialWins) answer('later');
    else {
      answer('accepted');
      this.#adopt(connection);
    }
  }

  #adopt(connection: Connection): void {
    this.#stopDialling();
    this.#connection = connection;
    this.#decide();
    const pair = this.router.pair(this.peer);
    const parser = new FrameParser((header, payload) => pair.receive(header, payload));
    pair.attach(connection);
    connection.handOver({
      data: (chunk) => {
        try {
          parser.push(chunk);
        } catch (error) {
          if (!(error instanceof ProtocolViolation)) throw error;
          this.#lose('protocol', error.message);
        }
      },
      writable: () => pair.pump(),
      broken: (error) => this.#foundDead(error.message, parser.inFrame || pair.inStream),
    });
  }

  /** Called when the pair has ended, for whatever reason. */
  end(failure: Failure): void {
    this.#stopDialling();
    this.#decide(failure);
    if (!this.#connection) return;
    if (failure.kind !== 'closed') this.#connection.destroy();
    else this.finished = this.#connection.finish(encodeFrame(FrameType.goodbye, {}), this.options.timeout);
  }

  #stopDialling(): void {
    this.#stopDeadline?.();
    this.#stopDeadline = undefined;
    this.#attempt?.destroy();
  }

  /**
   * Programs die of their peers' deaths, and this one may have slept through several. So it reads from everyone
   * before it blames anyone, and longest if the peer was cut short: its word may have been stuck behind data.
   */
  #foundDead(detail: string, cutShort = false): void {
    const blame = () => {
      // The notice that this rank is expelled may have been stuck too, and lost with the connection.
      if (!this.#connection || !this.heartbeat.overslept()) this.#lose('died', detail);
      else this.#lose('expelled', 'it hung up while this process was stopped or blocked');
    };
    if (cutShort) startTimer(WAIT_FOR_CAUSE, blame);
    else afterInput(blame);
  }

  #lose(kind: FailureKind, detail: string): void {
    this.router.lose(this.peer, this.router.failure(kind, [this.peer], detail));
  }
}

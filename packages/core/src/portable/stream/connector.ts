import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Failure, FailureKind } from '../../failure.js';
import type { ContextOptions } from '../../transport.js';
import { encodeFrame, FrameParser, FrameType, ProtocolViolation } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';
import { afterInput, startTimer, startWakefulTimer } from '../timer.js';
import type { StreamAddress } from './address.js';
import type { CallBacks } from './call-backs.js';
import { Connection } from './connection.js';
import { type Answer, dialHandshake, handshakeKey } from './handshake.js';
import type { Heartbeat } from './heartbeat.js';
import { isExhaustion, isFinal, isRefusal, mostTelling, UnknownContext } from './misses.js';

export type Dial = (location: string) => Duplex | Promise<Duplex>;

/** How long other news has to come, before a peer that died in the middle of a message is blamed. */
const WAIT_FOR_CAUSE = 100;
/** How long a peer on another host that refuses has to dial, unless a third rank has a connection to it. */
const REFUSAL_PATIENCE = 3000;
/** The same for a lazy pair, whose request passes through ranks that may be computing. */
const RELAY_PATIENCE = 30_000;
/** How long a dial to another host goes unanswered before the peer is asked to dial, at first and at most. */
const FIRST_REQUEST = 200;
const SLOWEST_REQUEST = 1000;
/** How long a location that gives no answer holds up the next, in the first round. */
const LOCATION_PATIENCE = 2000;
/** When a peer that has dialled is tried in the other direction, and for how long. */
const SCOUTING_DELAY = 250;
const LONGEST_SCOUTING = 2000;

/** The contexts that one in this thread has lost as dead, and never saw refuse a dial while they lived. */
const seenToDie = new Set<string>();

/** What the connectors of one context share. */
export interface Surroundings {
  readonly router: Router;
  readonly heartbeat: Heartbeat;
  readonly callBacks: CallBacks;
  readonly host: string;
  readonly dial: Dial;
  readonly options: ContextOptions & { timeout: number };
}

const REFUSALS: Partial<Record<Answer, [FailureKind, string]>> = {
  left: ['left', 'it closed the pair'],
  expelled: ['expelled', ''],
  denied: ['unreachable', 'the two ranks differ in their secret, generation or size'],
  exhausted: ['resources', 'it has no room for this connection, and its own error names the limit'],
  outcast: ['silent', 'another rank has declared it lost'],
};

/** What a peer that dials a pair which has ended is told, if not that it is expelled. */
const ANSWERS_WHEN_GONE: Partial<Record<FailureKind, Answer>> = {
  closed: 'left',
  resources: 'exhausted',
  expelled: 'outcast',
};

/**
 * The connection to one peer, from dialling to goodbye. Either end may dial; if both get through, the lower rank
 * wins. Another host may let no connection in and still dial out, so a refusal from there is no death by itself.
 */
export class Connector {
  address: StreamAddress | undefined;
  /** The limit on dialling, in milliseconds. */
  timeout: number;
  lazy = false;
  /** Resolves when the pair has connected, or with the reason why it never will. */
  readonly outcome: Promise<Failure | undefined>;
  /** Resolves once a connection that was ended is gone. */
  finished: Promise<void> = Promise.resolve();
  #decide!: (failure?: Failure) => void;
  #connection: Connection | undefined;
  #attempt: Connection | undefined;
  /** The attempt, once the peer may have taken it. */
  #proved: Connection | undefined;
  #stopDeadline: (() => void) | undefined;
  #stopPatience: (() => void) | undefined;
  /** Of the next request to call back, or of scouting. */
  #stopTimer: (() => void) | undefined;
  #wasRefused = false;
  #vouchedFor = false;
  #refusesWhileAlive = false;
  #sawDeath = false;
  private readonly router: Router;

  constructor(
    private readonly around: Surroundings,
    private readonly peer: number,
  ) {
    const { router, options } = around;
    this.router = router;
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
    if (this.#isRemote) this.#askToCallBack(FIRST_REQUEST);
  }

  get #isRemote(): boolean {
    return this.address !== undefined && this.address.host !== this.around.host;
  }

  #askToCallBack(delay: number): void {
    if (!this.dialling) return;
    this.#stopTimer = startTimer(delay, () => {
      this.around.callBacks.ask(this.peer);
      this.#askToCallBack(Math.min(2 * delay, SLOWEST_REQUEST));
    });
  }

  /** The peer lives, and will dial when its event loop is free. If it dies, the rank that vouched tells. */
  vouchedFor(): void {
    this.#vouchedFor = true;
    this.#stopPatience?.();
  }

  /** A rank has left, perhaps the one that vouched. The next refusal starts the wait anew. */
  doubt(): void {
    if (this.#vouchedFor) this.#vouchedFor = this.#wasRefused = false;
  }

  /** It may only have closed its pair with the rank that says so, and then it would still take this one's dial. */
  saidToHaveLeft(): void {
    if (this.dialling && this.#wasRefused) this.#lose('left', 'it closed its end');
  }

  #refused(detail: string): void {
    if (!this.#isRemote || this.#proved || seenToDie.has(this.address!.context)) {
      this.#foundDead(detail);
      return;
    }
    if (this.#wasRefused) return;
    this.#wasRefused = true;
    this.around.callBacks.ask(this.peer);
    if (this.#vouchedFor) return;
    const why = `${detail}; nor has it dialled this rank, so it has ended, or neither can dial the other`;
    const patience = this.lazy && this.around.callBacks.canAsk ? RELAY_PATIENCE : REFUSAL_PATIENCE;
    this.#stopPatience = startWakefulTimer(patience, () => this.#lose('unreachable', why));
  }

  async #keepDialling(cause: { text: string }): Promise<void> {
    for (let pause = 5, round = 1; this.dialling; pause = Math.min(2 * pause, 500)) {
      try {
        if (this.address) await this.#dialOnce(this.address, round++);
      } catch (error) {
        if (!this.dialling) return;
        const { message = String(error) } = Object(error) as Partial<Error>;
        cause.text = message;
        if (error instanceof ProtocolViolation) this.#lose('protocol', message);
        else if (error instanceof UnknownContext) this.#refused(message);
        else if (isRefusal(error)) this.#refused(`nobody listens at ${this.address}`);
        else if (isExhaustion(error)) {
          const detail = 'it is out of file descriptors: raise `ulimit -n`';
          this.router.lose(this.peer, this.router.failure('resources', [this.router.rank], detail));
        }
      }
      this.#attempt?.destroy();
      this.#attempt = undefined;
      if (this.dialling) await sleep(pause * (0.5 + Math.random()), undefined, { ref: false });
    }
  }

  /** Tries the peer's locations in turn, as `rank`. Gives nothing if the connection is no longer `wanted`. */
  async #call(address: StreamAddress, rank: number, round: number, wanted: () => boolean) {
    const locations = address.locationsFrom(this.around.host);
    const patience =
      locations.length === 1
        ? Infinity
        : round * Math.min(LOCATION_PATIENCE, this.timeout / (2 * locations.length));
    const misses: unknown[] = [];
    for (const location of locations) {
      try {
        const stream = this.around.dial(location);
        // A stream that was given at once gets its listeners at once, before it can report an error.
        const connection = new Connection('then' in stream ? await stream : stream);
        this.#attempt = connection;
        return wanted() ? await this.#shakeHands(connection, address, rank, patience) : undefined;
      } catch (error) {
        this.#attempt?.destroy();
        if (isFinal(error) || !wanted()) throw error;
        misses.push(error);
      }
    }
    throw mostTelling(misses);
  }

  async #shakeHands(connection: Connection, address: StreamAddress, rank: number, patience: number) {
    const key = handshakeKey(address, this.router.size, this.around.options);
    const provedBefore = this.#proved;
    // Once the proof is out the peer may take the connection, and to hang up then would look like death.
    const stopTimer = startTimer(patience, () => connection.destroy(new Error('no answer')));
    const answer = await dialHandshake(connection, rank, address.context, key, () => {
      stopTimer();
      this.#proved = connection;
    }).finally(stopTimer);
    if (answer !== 'unknown') return answer;
    this.#proved = provedBefore;
    throw new UnknownContext('its context is not at its address');
  }

  async #dialOnce(address: StreamAddress, round: number): Promise<void> {
    const answer = await this.#call(address, this.router.rank, round, () => this.dialling);
    if (!answer || !this.dialling) return;
    const refusal = REFUSALS[answer];
    if (refusal) this.#lose(...refusal);
    if (answer !== 'accepted') return;
    const connection = this.#attempt!;
    this.#attempt = undefined;
    this.#adopt(connection);
  }

  /** Finds out whether the peer takes connections. It dials under the peer's own rank, which is turned away. */
  async #scout(): Promise<void> {
    const isOpen = () => !this.router.pair(this.peer).gone;
    if (!this.#isRemote) return;
    let inTime = true;
    this.#stopTimer = startTimer(LONGEST_SCOUTING, () => {
      inTime = false;
      this.#attempt?.destroy();
    });
    const refused = await this.#call(this.address!, this.peer, 1, () => inTime && isOpen()).then(
      () => false,
      isRefusal,
    );
    this.#refusesWhileAlive = refused && isOpen();
    this.#stopDialling();
  }

  admit(connection: Connection, answer: (answer: Answer) => void): void {
    const { gone } = this.router.pair(this.peer);
    const ownDialWins = this.#proved && this.#proved === this.#attempt && this.router.rank < this.peer;
    if (gone) answer(ANSWERS_WHEN_GONE[gone.kind] ?? 'expelled');
    else if (this.#connection || ownDialWins) answer('later');
    else {
      answer('accepted');
      this.#adopt(connection);
      if (!this.router.pair(this.peer).gone)
        this.#stopTimer = startTimer(SCOUTING_DELAY, () => void this.#scout());
    }
  }

  #adopt(connection: Connection): void {
    this.#stopDialling();
    this.#connection = connection;
    this.#decide();
    const pair = this.router.pair(this.peer);
    const parser = new FrameParser((header, payload) =>
      header.type === FrameType.callBack
        ? this.around.callBacks.receive(header)
        : pair.receive(header, payload),
    );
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
    if (
      failure.kind === 'died' &&
      !this.#refusesWhileAlive &&
      this.address &&
      !seenToDie.has(this.address.context)
    ) {
      seenToDie.add(this.address.context);
      this.#sawDeath = true;
    }
    if (!this.#connection) return;
    if (failure.kind !== 'closed') this.#connection.destroy();
    else
      this.finished = this.#connection.finish(
        encodeFrame(FrameType.goodbye, {}),
        this.around.options.timeout,
      );
  }

  /** Called when the context has closed. */
  forget(): void {
    if (this.#sawDeath) seenToDie.delete(this.address!.context);
  }

  #stopDialling(): void {
    this.#stopDeadline?.();
    this.#stopDeadline = undefined;
    this.#stopPatience?.();
    this.#stopTimer?.();
    this.#attempt?.destroy();
  }

  /**
   * Programs die of their peers' deaths, and this one may have slept through several. So it reads from everyone
   * before it blames anyone, and longest if the peer was cut short: its word may have been stuck behind data.
   */
  #foundDead(detail: string, cutShort = false): void {
    const blame = () => {
      // The notice that this rank is expelled may have been stuck too, and lost with the connection.
      if (!this.#connection || !this.around.heartbeat.overslept()) this.#lose('died', detail);
      else this.#lose('expelled', 'it hung up while this process was stopped or blocked');
    };
    if (cutShort) startTimer(WAIT_FOR_CAUSE, blame);
    else afterInput(blame);
  }

  #lose(kind: FailureKind, detail: string): void {
    this.router.lose(this.peer, this.router.failure(kind, [this.peer], detail));
  }
}

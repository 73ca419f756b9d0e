import { encodeFrame, FrameType, type Header, ProtocolViolation } from '../protocol/frame.js';
import type { Router } from '../protocol/router.js';

/** What a rank does with the messages that end at it. */
export interface Caller {
  /** The peer cannot dial this rank, and needs the pair. */
  callBack(peer: number): void;
  /** Another rank has a connection to the peer, and has passed the request on. */
  vouchedFor(peer: number): void;
  /** The peer has said goodbye to another rank. */
  saidToHaveLeft(peer: number): void;
}

const REQUEST = 0;
const VOUCHER = 1;
const LEFT = 2;

const targetOf = (kind: number, asker: number, asked: number) => (kind === REQUEST ? asked : asker);

/**
 * How a rank gets a connection to a peer that can only dial out: it asks that peer to dial. The request spreads
 * over the connections that stand until a rank has one to the peer, which then vouches for it in the same way,
 * or says that it has left.
 */
export class CallBacks {
  #lastId = 0;
  /** The newest id that has passed here, by kind, asker and asked rank. */
  readonly #seen = new Map<string, number>();

  constructor(
    private readonly router: Router,
    private readonly caller: Caller,
  ) {}

  get canAsk(): boolean {
    return this.#openPairs().length > 0;
  }

  #openPairs() {
    const { pairs, rank } = this.router;
    return [...pairs.values()].filter(({ peer, connected, gone }) => connected && !gone && peer !== rank);
  }

  ask(peer: number): void {
    this.#spread(REQUEST, this.router.rank, peer, ++this.#lastId);
  }

  /** @throws ProtocolViolation */
  receive({ size: kind, sequence: asker, slot: asked, id }: Header): void {
    const { size } = this.router;
    if (kind > LEFT || asker >= size || asked >= size || asker === asked) {
      throw new ProtocolViolation('a request to call back names no pair');
    }
    this.#spread(kind, asker, asked, id);
  }

  #spread(kind: number, asker: number, asked: number, id: number): void {
    const { router, caller } = this;
    const key = `${kind} ${asker} ${asked}`;
    if (id <= (this.#seen.get(key) ?? 0)) return;
    this.#seen.set(key, id);
    if (targetOf(kind, asker, asked) !== router.rank) this.#handOn(kind, asker, asked, id);
    else if (kind === REQUEST) caller.callBack(asker);
    else if (kind === VOUCHER) caller.vouchedFor(asked);
    else caller.saidToHaveLeft(asked);
  }

  #handOn(kind: number, asker: number, asked: number, id: number): void {
    const { router } = this;
    if (kind === REQUEST && router.pairs.get(asked)?.gone?.kind === 'left') {
      this.#spread(LEFT, asker, asked, id);
      return;
    }
    const open = this.#openPairs();
    const direct = open.filter(({ peer }) => peer === targetOf(kind, asker, asked));
    const frame = encodeFrame(FrameType.callBack, { size: kind, sequence: asker, slot: asked, id });
    for (const pair of direct.length > 0 ? direct : open) pair.write(frame);
    if (kind === REQUEST && direct.length > 0) this.#spread(VOUCHER, asker, asked, id);
  }
}

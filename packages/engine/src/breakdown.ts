// After an exception, the native engine has cut its connections and is never used again: see Driver in
// native/progress/driver.h. The addon then passes each call on to the functions here.
import { DistBackendError, type Failure, failureToError } from '@allranks/core';

/** What is left of an engine that has broken down. */
export interface Remains<Handle> {
  readonly cause: string;
  rankOf(handle?: Handle): number;
  /** Tells the observers of all pending operations that they have failed. */
  failPending(): void;
}

/** Blames the rank itself. */
export function breakdownOf(rank: number, cause: string): Failure {
  const detail = `its engine has stopped for good: ${cause}`;
  return { kind: 'resources', reporter: rank, ranks: [{ rank }], detail };
}

/** Whatever starts fails, and whatever ends something is done already. */
export function standIns<Handle>({ cause, rankOf, failPending }: Remains<Handle>) {
  const done = () => undefined;
  const failure = (handle?: Handle) => breakdownOf(rankOf(handle), cause);
  const refuse = (subject: string) => (handle?: Handle) => {
    throw failureToError(failure(handle), `Rank ${rankOf(handle)}: ${subject}`);
  };
  const noRows = () => {
    failPending();
    return 0;
  };
  return {
    holdsThrough: () => false,
    exit: done,
    setSharing: done,
    handOver: done,
    listen: () => {
      const message = `Cannot make a device: the engine has stopped for good: ${cause}`;
      throw new DistBackendError(message, { code: 'ERR_DIST_RESOURCES' });
    },
    unlisten: done,
    forgetArray: done,
    newContext: refuse('making a context'),
    setRoute: done,
    connect: failure,
    disconnect: done,
    closeContext: done,
    retireContext: done,
    holdTimeouts: done,
    losses: () => [],
    traffic: () => ({ connected: false, bytesSent: 0, bytesReceived: 0 }),
    allocate: done,
    enrol: done,
    willFill: done,
    openChannel: refuse('making a group'),
    closeChannel: done,
    abortChannel: done,
    departed: () => [],
    channelFailure: failure,
    compile: refuse('planning a collective'),
    releasePlan: done,
    run: failure,
    runList: failure,
    bind: refuse('preparing a collective'),
    runBound: failure,
    send: failure,
    recv: failure,
    expose: refuse('making a remote key'),
    conceal: done,
    put: failure,
    get: failure,
    drive: noRows,
    block: noRows,
    cancel: noRows,
    report: noRows,
    takeFailure: failure,
    lendMessage: done,
  };
}

// A world of one needs no store, and keeps its keys in memory. Newcomers look for it where its launcher has said.
import { Deadline } from '../join/deadline.js';
import type { Holdings } from '../join/holdings.js';
import { NotingStore } from '../join/noting-store.js';
import { openSession, type Session } from '../join/session.js';
import { WaitNotice } from '../join/wait-notice.js';

/** The session as newcomers can find it. Any other than such a world's is that already. */
export async function moveOutOfMemory(
  session: Session,
  holdings: Holdings,
  signal: AbortSignal,
): Promise<Session> {
  const { settings, rank, offers, generation } = session;
  if (settings.inMemory !== 'untilGrown') return session;
  const open = async () => {
    const deadline = new Deadline(settings.timeout, signal, new WaitNotice(rank, settings.name));
    const shared = { ...settings, inMemory: undefined };
    const opened = await openSession(shared, offers.get(rank)!, deadline).finally(() => deadline.stop());
    return { ...opened, generation };
  };
  if (!holdings.shared) {
    const shared = open();
    holdings.shared = shared;
    holdings.keep(() =>
      shared.then(
        (opened) => opened.close(),
        () => {},
      ),
    );
  }
  return holdings.shared;
}

export async function takeKeysAlong(from: Session, to: Session): Promise<void> {
  if (from.store instanceof NotingStore) await from.store.copyTo(to.store);
}

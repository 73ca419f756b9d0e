import type { Work } from '@allranks/collectives';

/** Code that waits for collectives. It is a generator so that `minimize`, which cannot await, runs it too. */
export type Steps<T> = Generator<Work, T, void>;

/** Waits for a work, and gives its result or throws its error. */
export function* resultOf<T>(work: Work<T>): Steps<T> {
  yield work;
  return work.result();
}

export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let next = steps.next();
  while (!next.done) {
    next = await next.value.then(
      () => steps.next(),
      (error) => steps.throw(error),
    );
  }
  return next.value;
}

export function runSync<T>(steps: Steps<T>): T {
  let next = steps.next();
  while (!next.done) {
    try {
      next.value.waitSync();
    } catch (error) {
      next = steps.throw(error);
      continue;
    }
    next = steps.next();
  }
  return next.value;
}

import { bytesOf } from '../wire/transfer.js';
import { ALL, othersOf, type Route, type Routes, type Steps } from './route.js';

const NOTHING = new Uint8Array(0);

/** Dissemination. */
export function* barrier(route: Route): Steps {
  for (let distance = 1; distance < route.size; distance *= 2) {
    route.recv(route.rank - distance, NOTHING);
    route.send(route.rank + distance, NOTHING);
    yield ALL;
  }
}

/** All report to rank 0, which then answers. Torch makes it of plain messages, with the call's two tags. */
export function* monitoredBarrier(routes: Routes): Steps {
  const [report, answer] = [routes(), routes()];
  const word = () => bytesOf(Int32Array.of(report.rank));
  if (report.rank === 0) {
    for (const peer of othersOf(report)) report.recv(peer, word());
    yield ALL;
    for (const peer of othersOf(answer)) answer.send(peer, word());
  } else {
    report.send(0, word());
    answer.recv(0, word());
  }
  yield ALL;
}

// Takes searches over HTTP, and keeps each until it is answered. It outlives every change of the group.
import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { DIMENSIONS } from './vectors.js';

const MOST_IN_A_BATCH = 64;

function parse(url) {
  const parameters = new URLSearchParams(url.split('?')[1]);
  const vector = (parameters.get('vector') ?? '').split(',').map(Number.parseFloat);
  const k = Number(parameters.get('k') ?? 10);
  const isValid = vector.length === DIMENSIONS && vector.every(Number.isFinite);
  return isValid && Number.isInteger(k) && k >= 1 && k <= 1000 ? { vector, k } : undefined;
}

export class Front {
  #waiting = [];
  #events = new EventEmitter();
  #server = createServer((request, response) => {
    const query = parse(request.url);
    if (!query)
      return response.writeHead(400).end(`Give ?vector= with ${DIMENSIONS} numbers, and k up to 1000.\n`);
    this.#waiting.push({ query, response });
    this.#events.emit('query');
  });

  async listen(port) {
    await once(this.#server.listen(port, '127.0.0.1'), 'listening');
    console.log(`listening on port ${this.#server.address().port}`);
    return this;
  }

  /** The oldest searches. It waits for one at most this long, and not beyond the signal. */
  async batch(milliseconds, signal) {
    if (this.#waiting.length === 0 && !signal.aborted) {
      await new Promise((resolve) => {
        const wake = () => {
          clearTimeout(timer);
          this.#events.off('query', wake);
          signal.removeEventListener('abort', wake);
          resolve();
        };
        const timer = setTimeout(wake, milliseconds);
        this.#events.on('query', wake);
        signal.addEventListener('abort', wake);
      });
    }
    return this.#waiting.slice(0, MOST_IN_A_BATCH).map(({ query }) => query);
  }

  /** Answers the oldest search. */
  answer(value) {
    const { response } = this.#waiting.shift();
    response.writeHead(200, { 'content-type': 'application/json' }).end(`${JSON.stringify(value)}\n`);
  }

  close() {
    this.#server.close().closeAllConnections();
  }
}

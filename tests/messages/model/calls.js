// Makes one rank's sends and receives, and keeps a record of how each has ended.
import { contentOf, ReceiveArrays, scribble, summarize } from './arrays.js';

/** Gives the options for a limit of plan.ts, and what to do once the call is made. */
function optionsFor({ timeout, abort, signal }) {
  const options = { ...(timeout !== undefined && { timeout }), ...(signal && { signal }) };
  if (abort === undefined) return [options, () => {}];
  const controller = new AbortController();
  const fire = () => controller.abort(new Error('given up'));
  if (abort === 'before') fire();
  if (abort === 'turn') setImmediate(fire);
  if (typeof abort === 'number') setTimeout(fire, abort);
  return [{ ...options, signal: controller.signal }, abort === 'after' ? fire : () => {}];
}

function causeOf(error, { timeout, signal }) {
  if (signal?.aborted && error === signal.reason) return 'signal';
  if (timeout !== undefined && error?.code === 'ERR_DIST_TIMEOUT') return 'timeout';
  return `${error?.code}: ${error?.message}`;
}

export class Calls {
  #groups;
  #rank;
  #arrays = new ReceiveArrays();
  #records = [];
  #settlements = [];
  #clock = 0;

  constructor(groups) {
    this.#groups = groups;
    this.#rank = groups[0].rank;
  }

  /** Starts each message by a call of its own. Gives `{ work, settled }` for each; `settled` gives its record. */
  start(messages, limit) {
    const [options, afterwards] = optionsFor(limit);
    const started = messages.map((message) => {
      const call = this.#prepare(message, limit);
      return this.#follow(call, this.#call(call, { ...options, tag: message.tag }), options);
    });
    afterwards();
    return started;
  }

  /** Like `start`, in one `batch`. */
  batch(messages, limit) {
    const [options, afterwards] = optionsFor(limit);
    const calls = messages.map((message) => this.#prepare(message, limit));
    const entries = calls.map(({ record: { op, peer, tag }, data }) => ({ op, peer, tag, data }));
    const works = this.#groups[messages[0].group].batch(entries, options);
    const started = calls.map((call, index) => this.#follow(call, works[index], options));
    afterwards();
    return started;
  }

  allSettled() {
    return Promise.all(this.#settlements.splice(0));
  }

  /** The records since the last time. */
  collect() {
    return { records: this.#records.splice(0), writtenLate: this.#arrays.audit() };
  }

  #prepare({ op, group, tag, objects, peer, room, length, asText, bytes }, { timeout, abort, shared }) {
    const called = ++this.#clock;
    const { rank } = this.#groups[group];
    const limit = { timeout, abort, shared };
    const record = { op, group, tag, objects, rank, peer, limit, called, outcome: 'pending' };
    this.#records.push(record);
    if (op === 'recv') return { record, data: objects ? undefined : this.#arrays.take(room) };
    const data = bytes ? Buffer.from(bytes) : contentOf(called * 10 + this.#rank, length);
    record.content = summarize(data);
    return { record, data, asText };
  }

  #call({ record: { op, group: index, objects, peer }, data, asText }, options) {
    const group = this.#groups[index];
    if (!objects) return group[op](data, peer, options);
    if (op === 'recv') return group.recvObject(peer, options);
    const work = group.sendObject(asText ? data.toString('latin1') : { data }, peer, options);
    // The value was copied during the call.
    scribble(data);
    return work;
  }

  #follow({ record, data }, work, options) {
    const finish = (outcome) => {
      Object.assign(record, { outcome, settled: ++this.#clock });
      if (record.op === 'send') scribble(data);
      else if (data) this.#arrays.giveBack(data, record);
      return record;
    };
    const succeed = (result) => {
      if (record.op === 'recv') {
        const { source, byteLength, value } = result;
        const bytes = data?.subarray(0, byteLength) ?? value.data ?? Buffer.from(value, 'latin1');
        Object.assign(record, { source, content: summarize(bytes) });
      }
      return finish('done');
    };
    const settled = work.then(succeed, (error) => finish(causeOf(error, options)));
    this.#settlements.push(settled);
    return { work, settled };
  }
}

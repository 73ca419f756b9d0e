// @ts-check
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { now } from './step.js';

/** @import { Report } from './step.js' */

/** A launcher whose workers are there to be killed. */
export class VictimJob {
  #child;
  #lines;
  #ended;
  #errors = '';

  /**
   * @param {string[]} command
   * @param {NodeJS.ProcessEnv} env
   */
  constructor([program, ...args], env = {}) {
    this.#child = spawn(program, args, { env: { ...process.env, GLOO_SOCKET_IFNAME: 'lo', ...env } });
    this.#ended = once(this.#child, 'close');
    this.#lines = createInterface({ input: this.#child.stdout })[Symbol.asyncIterator]();
    this.#child.stderr.on('data', (text) => {
      this.#errors = (this.#errors + text).slice(-4000);
    });
  }

  /**
   * The reports of all workers of the next group, which must have this size.
   *
   * @param {number} size
   */
  async group(size) {
    /** @type {Report[]} */
    const reports = [];
    while (reports.length < size) {
      const { done, value } = await this.#lines.next();
      if (done) throw new Error(`The job has ended: ${this.#errors}`);
      reports.push(JSON.parse(value));
    }
    if (reports.some((each) => each.size !== size))
      throw new Error(`Expected ${size} ranks: ${JSON.stringify(reports)}`);
    return reports;
  }

  /**
   * Kills a worker in mid-run, and gives the milliseconds until all of the next group have finished a step.
   *
   * @param {Report} victim
   * @param {number} size - Of the next group.
   * @param {number} calm - Milliseconds to let the job run first.
   */
  async kill({ pid }, size, calm) {
    await sleep(calm);
    const killedAt = now();
    process.kill(pid, 'SIGKILL');
    const reports = await this.group(size);
    return { reports, time: Math.max(...reports.map(({ at }) => at)) - killedAt };
  }

  async end() {
    this.#child.kill();
    await this.#ended;
  }
}

// @ts-check
import { parseArgs } from 'node:util';
import { LOAD } from './bounds.js';

/** @import { Collective, Layout } from './bounds.js' */

export const USAGE = `Usage: wire.js [options]
  --layouts A,B      hosts x ranks on each [x interfaces on each] (4x1,2x3,3x2,2x1x2)
  --collectives A,B  (${Object.keys(LOAD)})
  --mib N            the largest array of a call (12)
  --mbit N           the rate of a link; 0 leaves links unshaped and gives only times (400)
  --calls N          timed calls in a cell (7)
  --algorithm NAME   in place of the table's choice
  --interleave       deal ranks to the hosts in turn, not in blocks`;

/** @param {string} text @returns {Layout} */
function parseLayout(text) {
  const [hosts, ranks, interfaces = 1] = text.split('x').map(Number);
  if (/^[1-9]\d?(x[1-9]\d?){1,2}$/.test(text) && hosts > 1) return { hosts, ranks, interfaces };
  throw new RangeError(`'${text}' is no layout of two hosts or more`);
}

/** @param {string} name */
function parseCollective(name) {
  if (Object.hasOwn(LOAD, name)) return /** @type {Collective} */ (name);
  throw new RangeError(`'${name}' is none of the collectives`);
}

/** Reads the command line, and throws if it is wrong. */
export function readSettings() {
  const { values } = parseArgs({
    options: {
      layouts: { type: 'string', default: '4x1,2x3,3x2,2x1x2' },
      collectives: { type: 'string', default: Object.keys(LOAD).join() },
      mib: { type: 'string', default: '12' },
      mbit: { type: 'string', default: '400' },
      calls: { type: 'string', default: '7' },
      algorithm: { type: 'string' },
      interleave: { type: 'boolean', default: false },
      help: { type: 'boolean', default: false },
    },
  });
  const [mib, megabits, calls] = [values.mib, values.mbit, values.calls].map(Number);
  if (!(mib > 0 && megabits >= 0 && Number.isInteger(calls) && calls > 0)) {
    throw new RangeError('--mib must be above 0, --mbit at least 0, and --calls a whole number above 0');
  }
  const { algorithm, interleave, help } = values;
  const layouts = values.layouts.split(',').map(parseLayout);
  const collectives = values.collectives.split(',').map(parseCollective);
  return { layouts, collectives, mib, megabits, calls, algorithm, interleave, help };
}

// Kills this process at a chosen moment of an admission. A moment is the start or the end of a write to the store, or
// of one of the collectives that admission uses.
import { subscribe } from 'node:diagnostics_channel';
import { TCPStore } from '../../packages/store/dist/index.js';

const WRITES = ['set', 'multiSet', 'append', 'compareSet', 'deleteKey'];
const COLLECTIVES = ['grow', 'init', 'allGatherObject'];

/** The most that one admission of one newcomer has, on the newcomer and on a member. */
export const MOMENTS = { newcomer: 16, member: 36 };

/**
 * @param {number} moments - How many may pass.
 * @param {{ counts?: () => boolean, blow?: () => void }} options - Whether this moment counts, and what to do in place of dying.
 */
export function lightFuse(
  moments,
  { counts = () => true, blow = () => process.kill(process.pid, 'SIGKILL') } = {},
) {
  let left = moments;
  const pass = () => {
    if (counts() && left-- === 0) blow();
  };
  for (const name of WRITES) {
    const write = TCPStore.prototype[name];
    TCPStore.prototype[name] = function (...args) {
      pass();
      return write.apply(this, args).finally(pass);
    };
  }
  subscribe('allranks:operation', ({ name }) => COLLECTIVES.includes(name) && pass());
}

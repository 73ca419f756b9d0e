// The tasks of interrupted.slow.test.ts.
import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { init, loadCheckpoint, saveCheckpoint } from '@allranks/collectives';
import { stateAt } from './states.js';
import { watchFiles } from './watch-files.js';

export async function pairUp({ state }, folder, rank, step) {
  const name = `step-${step}`;
  state.pair = await init({
    initMethod: `file://${folder}-${name}`,
    name,
    rank,
    worldSize: 2,
    timeout: 90_000,
  });
}

/**
 * Gives the calls that it made, and the code of its error.
 *
 * @param signal - What it sends to itself before the call `at`.
 */
export async function saveInPair({ state }, folder, step, at, signal) {
  let code;
  const save = () =>
    saveCheckpoint(state.pair, folder, stateAt(step, state.pair)).catch((error) => ({ code } = error));
  const calls = await watchFiles(
    folder,
    save,
    (position) => position === at && process.kill(process.pid, signal),
  );
  return { calls, code };
}

export const closePair = ({ state }) => state.pair.close();
export const abortPair = ({ state }) => state.pair.abort('the other rank has stopped');

async function aloneIn(state) {
  state.alone ??= await init({ name: 'alone', rank: 0, worldSize: 1 });
  return state.alone;
}

/** Gives the step of the checkpoint, which must be whole, and how many subfolders there are. */
export async function loadAlone({ state }, folder) {
  const loaded = await loadCheckpoint(await aloneIn(state), folder);
  assert.deepEqual(loaded, stateAt(loaded.step, state.alone));
  return { step: loaded.step, subfolders: readdirSync(folder).length };
}

export async function saveAlone({ state }, folder, step) {
  await saveCheckpoint(await aloneIn(state), folder, stateAt(step, state.alone));
}

/** Saves until its draft is about to count. `endSave` lets it go on. */
export function beginSave(context, folder, step) {
  return new Promise((resolve) => {
    let hasIndex = false;
    const hold = (_, call) => {
      hasIndex ||= call === 'sync draft/index.json';
      if (!hasIndex || call !== 'rename draft') return;
      hasIndex = false;
      return new Promise((release) => resolve(void Object.assign(context.state, { release })));
    };
    context.state.saving = watchFiles(folder, () => saveAlone(context, folder, step), hold);
  });
}

export async function endSave({ state }) {
  state.release();
  await state.saving;
}

// Each export is a case that the three ranks of a job run together, in a folder that does not exist yet. Those with
// `Everywhere` in their name run on several backends.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { crc32 } from 'node:zlib';
import { loadCheckpoint, saveCheckpoint } from '@allranks/collectives';
import { evenly, rowsOf, stateAt, unevenly, variedState } from './states.js';
import { watchFiles } from './watch-files.js';

const FIRST = 'allranks-checkpoint-1';

/** Rank 0 does it, between what all did before and what they do next. */
async function alone(world, action) {
  await world.barrier();
  if (world.rank === 0) await action();
  await world.barrier();
}

async function assertHolds(world, folder, step) {
  assert.deepEqual(await loadCheckpoint(world, folder), stateAt(step, world));
  assert.equal(fs.readdirSync(folder).length, 1);
  await world.barrier();
}

export async function loadsOnAnyNumberOfRanksEverywhere({ world }, folder) {
  const groups = [await world.newGroup([2]), await world.newGroup([1, 2]), world].filter(Boolean);
  assert.equal(await loadCheckpoint(world, folder), null);
  assert(!fs.existsSync(folder));
  for (const size of [1, 2, 3]) {
    const saving = groups.find((group) => group.size === size);
    if (saving) await saveCheckpoint(saving, join(folder, 'a/b'), variedState(saving, unevenly));
    await world.barrier();
    for (const group of groups) {
      const [loaded, expected] = [
        await loadCheckpoint(group, pathToFileURL(`${folder}/a/b`)),
        variedState(group, evenly),
      ];
      assert.deepEqual(loaded, expected);
      assert.deepEqual(Object.keys(loaded), Object.keys(expected));
    }
  }
  for (const group of groups.slice(0, -1)) await group.close();
}

export async function aStateThatIsWrongOnOneRankFailsOnAllEverywhere({ world, rank, failure }, folder) {
  await saveCheckpoint(world, folder, stateAt(1, world));
  const [w, circle, lost] = [new Float32Array(4), {}, new Int8Array(1)];
  circle.self = circle;
  structuredClone(lost, { transfer: [lost.buffer] });
  const wrong = [
    [{ w: NaN }, /state\['w'\] is NaN, which JSON would not give back/],
    [{ w: { a: [1, undefined] } }, /state\['w'\]\.a\[1\] is undefined/],
    [{ w: Array(1) }, /\[0\] is undefined/],
    [{ w: { w } }, /\.w is Float32Array.*a name of its own/],
    [{ w: new Map() }, /is Map/],
    [{ w: new Date(0) }, /is 1970/],
    [{ w: 1n }, /is 1n/],
    [{ w: circle }, /holds itself/],
    [{ w: new DataView(w.buffer) }, /must be a typed array/],
    [{ w: lost }, /has no memory/],
    [{ w: { shard: w } }, /rowLength must be a number/],
    [{ w: { shard: w, rowLength: 0 } }, /rowLength must be an integer from 1/],
    [{ w: { shard: w, rowLength: 3 } }, /4 elements, which are not rows of 3/],
    [{ w: { shard: w, rowLength: 2, first: 0 } }, /only a shard and a rowLength/],
    [[w], /state must be a plain object/],
    [{ w }, /folder must be a path/, ''],
  ];
  for (const [state, words, path = folder] of wrong) {
    const error = await failure(
      rank === 1 ? saveCheckpoint(world, path, state) : saveCheckpoint(world, folder, { w }),
    );
    assert.match(error.message, words);
    if (rank === 1) assert.match(error.name, /^(Type|Range)Error$/);
    else assert.deepEqual([error.name, error.ranks], ['DistMismatchError', [1]]);
  }
  const usual = { w, step: { a: 1, b: 0 }, table: { shard: w, rowLength: 2 } };
  const different = [
    [{ w: Float32Array.of(0, 0, -0, 0) }, "'w' differs on rank 0 from what is on ranks 1, 2."],
    [{ step: { a: 1, b: -0 } }, "'step' differs on rank 0"],
    [{ more: 1 }, "'more' is a JSON value on rank 0, but missing on"],
    [
      { table: { shard: w, rowLength: 4 } },
      "'table' is rows of Float32Array(4) on rank 0, but rows of Float32Array(2)",
    ],
    [{ table: w }, "'table' is Float32Array(4) on rank 0, but rows of"],
  ];
  for (const [change, words] of different) {
    const { name, ranks, message } = await failure(
      saveCheckpoint(world, folder, { ...usual, ...(rank === 0 && change) }),
    );
    assert.deepEqual({ name, ranks }, { name: 'DistMismatchError', ranks: [0] });
    assert(message.includes(words), message);
  }
  const crossed = rank === 2 ? loadCheckpoint(world, folder) : saveCheckpoint(world, folder, usual);
  assert.match((await failure(crossed)).message, /it made another call/);
  await assertHolds(world, folder, 1);
}

export async function ranksMayListNamesAndKeysInAnyOrder({ world, rank }, folder) {
  const stateOf = (deal, order) =>
    order({
      a: rowsOf(Int32Array, 1, deal(9, world)),
      b: rowsOf(Int32Array, 2, evenly(4, world)),
      x: Int8Array.of(1),
      y: Int8Array.of(2),
      keys: order({ p: 1, q: 2 }),
    });
  const own = (object) => (rank === 1 ? Object.fromEntries(Object.entries(object).reverse()) : object);
  await saveCheckpoint(world, folder, stateOf(unevenly, own));
  assert.deepEqual(await loadCheckpoint(world, folder), stateOf(evenly, own));
}

export async function loadsIntoTheArraysThatFit({ world, failure }, folder) {
  const saved = { ...stateAt(3, world), longer: Int8Array.of(1, 2), other: Int8Array.of(3) };
  await saveCheckpoint(world, folder, saved);
  const into = { ...stateAt(0, world), longer: new Int8Array(0), other: 'no array', own: 'stays' };
  const [weights, shard] = [into.weights, into.table.shard];
  assert.equal(await loadCheckpoint(world, `${folder}/none`, { into }), null);
  assert.equal(await loadCheckpoint(world, folder, { into }), into);
  assert.deepEqual(into, { ...saved, own: 'stays' });
  assert(into.weights === weights && into.table.shard === shard);
  for (const longer of [new Int8Array(1), new Uint8Array(2)]) {
    const error = await failure(loadCheckpoint(world, folder, { into: world.rank === 0 ? { longer } : {} }));
    assert.deepEqual([error.name, error.ranks], ['DistMismatchError', [0]]);
    assert.match(error.message, /has 'longer' as Int8Array\(2\), but the state as \w+Array\([12]\)/);
  }
  assert.match(
    (await failure(loadCheckpoint(world, folder, { into: Object.freeze({}) }))).message,
    /into must be/,
  );
  assert.match((await failure(loadCheckpoint(world, folder, { in: {} }))).message, /no option 'in'/);
  assert.match((await failure(saveCheckpoint(folder, {}))).message, /group must be a ProcessGroup/);
}

export async function callsThatOverlapTakeTurns({ world }, folder) {
  const saves = [1, 2].map((step) => saveCheckpoint(world, folder, { step }));
  assert.deepEqual((await Promise.all([...saves, loadCheckpoint(world, folder)]))[2], { step: 2 });
}

export async function ranksShareTheWritingAndTheReading({ world }, folder) {
  const state = { table: rowsOf(Float64Array, 1024, evenly(3 * 256, world)) };
  for (const index of [1, 2, 3]) state[index] = new Uint8Array(2 ** 21).fill(index);
  const count = (calls, name) =>
    calls.filter((call) => call.startsWith(`${name} `) && call.includes('part-')).length;
  // Of 12 MiB in blocks of one, with a header in front.
  assert.equal(count(await watchFiles(folder, () => saveCheckpoint(world, folder, state)), 'write'), 5);
  const calls = await watchFiles(folder, async () =>
    assert.deepEqual(await loadCheckpoint(world, folder), state),
  );
  assert.equal(count(calls, 'read'), 5);
}

export async function allIsOnTheDiskBeforeItCountsAndBeforeTheOldOneGoes({ world, rank }, folder) {
  await saveCheckpoint(world, folder, {});
  const calls = await watchFiles(
    folder,
    () => saveCheckpoint(world, folder, {}),
    // The draft must still be one when the slowest rank flushes its part.
    async (_, call) => {
      if (rank !== 2 || !call.startsWith('sync')) return;
      await new Promise((resolve) => setTimeout(resolve, 50));
      assert(!fs.existsSync(join(folder, 'allranks-checkpoint-2')));
    },
  );
  const first = ['sync draft/index.json', 'sync draft', 'rename draft', 'sync .', `rmdir ${FIRST}`];
  assert.deepEqual(calls.filter((call) => /^(sync|rename|rmdir)/.test(call)).slice(rank === 0 ? 1 : 0), [
    `sync draft/part-0000${rank}.safetensors`,
    ...(rank === 0 ? first : []),
  ]);
  if (rank === 0) assert(calls.findIndex((call) => call.startsWith('unlink')) > calls.lastIndexOf('sync .'));
}

export async function aDiskThatFailsAtAnyCallFailsAllRanksAndLosesNothing({ world, rank }, folder) {
  const save = (step) =>
    saveCheckpoint(world, folder, { step, table: rowsOf(Int32Array, 1, [rank, rank + 1], step) });
  await save(0);
  const calls = await world.allGatherObject(await watchFiles(folder, () => save(0)));
  let step = 0;
  for (const victim of [0, 2]) {
    const published = calls[victim].lastIndexOf('rename draft');
    for (const at of calls[victim].keys()) {
      await save(++step);
      assert.equal(fs.readdirSync(folder).length, 1);
      let error;
      const fail = (position) => {
        if (rank === victim && position === at)
          throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
      };
      await watchFiles(folder, () => save(-step).catch((thrown) => (error = thrown)), fail);
      // What comes after the last flush only tidies up.
      if (victim === 0 && at > calls[0].lastIndexOf('sync .')) assert.equal(error, undefined);
      else {
        assert.deepEqual([error.code, error.ranks], ['ERR_DIST_CHECKPOINT', [victim]]);
        assert(error.message.includes(folder) && error.message.includes('no space'), error.message);
      }
      const isNew = victim === 0 && at > published;
      assert.equal((await loadCheckpoint(world, folder)).step, isNew ? -step : step);
      if (!isNew) assert.equal(fs.readdirSync(folder).length, 1);
    }
  }
}

export async function aFolderThatIsNotSharedOrIsAFileIsRefusedAtTheSave({ world, rank, failure }, folder) {
  await saveCheckpoint(world, folder, stateAt(1, world));
  const own = `${folder}-of-another-host`;
  await alone(world, () => fs.mkdirSync(own));
  const { code, ranks, message } = await failure(
    saveCheckpoint(world, rank === 2 ? own : folder, { step: 2 }),
  );
  assert.deepEqual({ code, ranks }, { code: 'ERR_DIST_CHECKPOINT', ranks: [2] });
  assert.match(message, /a file system that their hosts share/);
  // A first rank that sees no checkpoint must not have the job start afresh.
  assert.match(
    (await failure(loadCheckpoint(world, rank === 0 ? own : folder))).message,
    /index.json' is missing/,
  );
  for (const path of [join(folder, FIRST, 'index.json'), join(folder, FIRST, 'index.json', 'below')]) {
    assert.equal((await failure(saveCheckpoint(world, path, {}))).code, 'ERR_DIST_CHECKPOINT');
    assert.equal((await failure(loadCheckpoint(world, path))).code, 'ERR_DIST_CHECKPOINT');
  }
  await assertHolds(world, folder, 1);
}

export async function removesOnlyWhatASaveHasMade({ world }, folder) {
  await saveCheckpoint(world, folder, { step: 1 });
  const users = ['index.json', 'checkpoint-1/index.json', `${FIRST}.copy/index.json`, `${FIRST}/notes.txt`];
  const leftovers = ['draft', 'dropped'].map((stage) => `allranks-checkpoint-7.0123456789abcdef.${stage}`);
  await alone(world, () => {
    for (const file of [...users, `${leftovers[1]}/index.json`, `${leftovers[0].replace(7, 8)}/index.json`]) {
      fs.mkdirSync(join(folder, file, '..'), { recursive: true });
      fs.writeFileSync(join(folder, file), file);
    }
    fs.symlinkSync('checkpoint-1', join(folder, 'allranks-checkpoint-2'));
  });
  await saveCheckpoint(world, folder, { step: 2 });
  for (const file of users) assert.equal(fs.readFileSync(join(folder, file), 'utf8'), file);
  assert.deepEqual(fs.readdirSync(join(folder, FIRST)), ['notes.txt']);
  assert.deepEqual(fs.readdirSync(folder).sort(), [
    ...[
      FIRST,
      `${FIRST}.copy`,
      'allranks-checkpoint-2',
      'allranks-checkpoint-9',
      'checkpoint-1',
      'index.json',
    ],
  ]);
}

export async function aDamagedFileIsRefusedByName({ world, failure }, folder) {
  await saveCheckpoint(world, folder, { ...stateAt(1, world), large: new Uint8Array(2 ** 21) });
  const flip = (at) => (bytes, path) => {
    const copy = Buffer.from(bytes);
    copy[at < 0 ? bytes.length + at : at] ^= 1;
    fs.writeFileSync(path, copy);
  };
  /** Changes the index, and gives it the right checksum. */
  const forge = (from, to) => (bytes, path) => {
    const body = String(bytes).replace(from, to).replace(/.*\n$/, '');
    fs.writeFileSync(path, `${body}"crc32":${crc32(body)}}\n`);
  };
  const anyFile = [
    [(_, path) => fs.rmSync(path), /is missing/],
    [(_, path) => [fs.rmSync(path), fs.mkdirSync(path)], /not a regular file/],
    [(bytes, path) => fs.truncateSync(path, bytes.length - 1)],
    [(_, path) => fs.truncateSync(path, 0)],
    [(_, path) => fs.appendFileSync(path, ' ')],
    ...[0, 7, 20, 200, -2, -1].map((at) => [flip(at)]),
  ];
  const harms = {
    'part-00002.safetensors': anyFile,
    'part-00000.safetensors': [...anyFile, [flip(2 ** 20 + 5), /checksum in bytes 1048576 to 2097151/]],
    'index.json': [
      ...anyFile,
      [(bytes, path) => fs.writeFileSync(path, String(bytes).replace('"value":1', '"value":3')), /checksum/],
      [(_, path) => fs.writeFileSync(path, 'null'), /not the index/],
      [forge('"length":9', '"length":9000000000000'), /contradicts itself/],
      [forge('Float64Array', 'Function'), /contradicts itself/],
      [forge('"rows":[', '"rows":[1,'), /contradicts itself/],
      [forge('"step"', '"table"'), /contradicts itself/],
      [forge('"parts":[', '"parts":[null,'), /contradicts itself/],
    ],
  };
  for (const [file, list] of Object.entries(harms)) {
    const path = join(folder, FIRST, file);
    const bytes = fs.readFileSync(path);
    for (const [harm, words = /./] of list) {
      await alone(world, () => harm(bytes, path));
      const { code, message } = await failure(loadCheckpoint(world, folder));
      assert.equal(code, 'ERR_DIST_CHECKPOINT_DAMAGED', message);
      assert(message.includes(`'${path}'`) && words.test(message), message);
      await alone(world, () => [
        fs.rmSync(path, { recursive: true, force: true }),
        fs.writeFileSync(path, bytes),
      ]);
    }
  }
  const index = join(folder, FIRST, 'index.json');
  await alone(world, () => forge('"large"', '"small"')(fs.readFileSync(index), index));
  assert.match((await failure(loadCheckpoint(world, folder))).message, /safetensors' has another header/);
  await alone(world, () => fs.rmSync(index));
  await saveCheckpoint(world, folder, stateAt(2, world));
  await assertHolds(world, folder, 2);
}

export async function aNewerCheckpointIsNeitherLoadedNorReplaced({ world, failure }, folder) {
  await saveCheckpoint(world, folder, { step: 1 });
  const index = join(folder, FIRST, 'index.json');
  await alone(world, () => fs.writeFileSync(index, '{"format":"allranks-checkpoint","version":2}'));
  for (const call of [loadCheckpoint, saveCheckpoint]) {
    const { code, message } = await failure(call(world, folder, {}));
    assert.equal(code, 'ERR_DIST_CHECKPOINT_VERSION');
    assert(
      message.includes(`'${index}' has version 2 of the format, and this release knows only version 1`),
      message,
    );
  }
  assert.deepEqual(fs.readdirSync(folder), [FIRST]);
}

export async function aLoadFollowsTheSaveOfAnotherJob({ world, rank }, folder) {
  await saveCheckpoint(world, folder, stateAt(1, world));
  const other = await world.split(rank);
  let saved = false;
  const overtake = async (_, call) => {
    if (rank !== 1 || saved || !call.startsWith('open')) return;
    saved = true;
    await saveCheckpoint(other, folder, stateAt(2, other));
  };
  await watchFiles(folder, () => assertHolds(world, folder, 2), overtake);
  await other.close();
}

export async function anArrayMayBeLargerThanOnePieceOfAHashOrABroadcast({ world, rank, failure }, folder) {
  const pair = await world.newGroup([0, 1]);
  if (!pair) return;
  const large = new Float64Array(2 ** 25 + 2);
  large[2 ** 25] = rank;
  assert.match((await failure(saveCheckpoint(pair, folder, { large }))).message, /'large' differs/);
  large.set([1, 2, 3], 2 ** 25 - 1);
  await saveCheckpoint(pair, folder, { large });
  large.fill(0, -3);
  await loadCheckpoint(pair, folder, { into: { large } });
  assert.deepEqual([...large.subarray(-4)], [0, 1, 2, 3]);
  await pair.close();
}

export async function holdsNoSecondCopyEverywhere({ world, rank }, folder) {
  const MiB = 2 ** 20;
  const state = {
    weights: new Uint8Array(32 * MiB).fill(9),
    table: { shard: new Uint8Array(rank === 0 ? 0 : 36 * MiB).fill(rank), rowLength: MiB },
  };
  const growthDuring = async (work) => {
    const peak = () => /VmHWM:\s*(\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1] / 1024;
    fs.writeFileSync('/proc/self/clear_refs', '5');
    const before = peak();
    await work();
    return peak() - before;
  };
  const saving = await growthDuring(() => saveCheckpoint(world, folder, state));
  const loading = await growthDuring(() => loadCheckpoint(world, folder));
  // It loads 32 + 24 MiB. A copy of either array would be 24 more at the least.
  assert(saving < 20 && loading < 56 + 20, `saving took ${saving} MiB, and loading ${loading}`);
  assert.equal(state.weights[0], 9); // so the state was not collected meanwhile
}

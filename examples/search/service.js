// Answers top-k searches over vectors that are sharded across the ranks, and goes on when one is killed and replaced.
// docs/services.md explains it.
//
//   npx allranks run -n 4 --replace 100 examples/search/service.js 8080
//   curl 'http://127.0.0.1:8080/?k=3&vector=1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1'
import { runElastic } from 'allranks';
import { Front } from './front.js';
import { best, loadShard, search } from './vectors.js';

const port = Number(process.argv[2] ?? 8080);
/** With no searches, the ranks still meet this often, to admit newcomers. */
const IDLE_MS = 200;

let front;
try {
  await runElastic({ state: {} }, async ({ group, commit }) => {
    const shard = loadShard(group);
    // The first rank stays the first for as long as it lives. After its death the next takes over the port.
    if (group.rank === 0) front ??= await new Front().listen(port);
    console.log(
      `process ${process.pid} has ${shard.length} vectors, as one of ranks ${group.ranks.join(', ')}`,
    );
    for (;;) {
      const queries = await group.broadcastObject(await front?.batch(IDLE_MS, group.signal));
      const found = await group.gatherObject(queries.map((query) => search(shard, query)));
      // Only now has every shard been heard. After a failure above, the front still has the searches.
      for (const [index, { k }] of found ? queries.entries() : []) {
        const matches = found.flatMap((ofRank) => ofRank[index]);
        front.answer({ matches: best(matches, k), ranks: group.ranks });
      }
      await commit();
    }
  });
} finally {
  front?.close();
}

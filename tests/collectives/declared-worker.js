// A worker thread or child process of declared.test.ts.
import { parentPort } from 'node:worker_threads';
import { getGroup, joinCollectiveGroup } from '@allranks/collectives';

const [group] = await Promise.all([joinCollectiveGroup('team'), joinCollectiveGroup('team')]);
const ids = await getGroup('team').allGatherObject(process.argv[2]);
const report = { rank: group.rank, backend: group.backend, ids };
await group.close();
if (parentPort) parentPort.postMessage(report);
else process.send(report, () => process.disconnect());

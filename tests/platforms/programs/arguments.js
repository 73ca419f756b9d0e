// Prints its arguments after a collective.
import { init } from 'allranks';

const world = await init();
await world.barrier();
console.log(JSON.stringify(process.argv.slice(2)));
await world.close();

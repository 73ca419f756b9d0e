// The main module of each rank that `allranks bench` starts itself.
import { runPlan } from './run-plan.js';

runPlan(JSON.parse(process.argv[2])).catch((error: Error) => {
  console.error(`${error.name}: ${error.message}`);
  process.exit(1);
});

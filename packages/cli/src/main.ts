import { createRequire } from 'node:module';
import { Command } from 'commander';
import { benchCommand } from './commands/bench.js';
import { doctorCommand } from './commands/doctor.js';
import { runCommand } from './commands/run.js';
import { traceCommand } from './commands/trace.js';

const { version } = createRequire(import.meta.url)('../package.json') as { version: string };

// A command's file only declares it. What it needs in order to work is imported when it runs.
new Command('allranks')
  .description('Collective communication for Node.js')
  .version(version)
  .enablePositionalOptions()
  .addCommand(runCommand())
  .addCommand(benchCommand())
  .addCommand(doctorCommand())
  .addCommand(traceCommand())
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`allranks: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  });

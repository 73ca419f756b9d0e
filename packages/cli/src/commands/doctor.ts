import { readVariable } from '@allranks/core';
import { Command } from 'commander';

/** `allranks doctor`. */
export function doctorCommand(): Command {
  return new Command('doctor')
    .description('show what works on this host, and why the rest does not')
    .option('--master-addr <host>', 'show the addresses for a job whose store is there (MASTER_ADDR)')
    .option('--json', 'print JSON')
    .action(
      async ({ masterAddr = readVariable('MASTER_ADDR'), json }: { masterAddr?: string; json?: boolean }) => {
        const [{ examine }, { render }] = await Promise.all([
          import('../doctor/examine.js'),
          import('../doctor/render.js'),
        ]);
        const report = await examine(masterAddr);
        console.log(json ? JSON.stringify(report, null, 2) : render(report));
        if (report.problems.length > 0) process.exitCode = 1;
      },
    );
}

import { readSwitch, readVariable } from '@allranks/core';
import { Command } from 'commander';

/** `allranks trace`. */
export function traceCommand(): Command {
  return new Command('trace')
    .description("merge the ranks' traces for Perfetto, and say which rank the others waited for")
    .argument('[paths...]', 'folders that ALLRANKS_TRACE named, or files in them (default: ALLRANKS_TRACE)')
    .option('-o, --output <file>', 'the Chrome trace file to write', 'trace.json')
    .action(async (paths: string[], { output }: { output: string }) => {
      const folder = readSwitch('ALLRANKS_TRACE') && readVariable('ALLRANKS_TRACE');
      if (paths.length === 0 && folder) paths.push(folder);
      if (paths.length === 0) throw new Error('give the folder that ALLRANKS_TRACE named when the job ran');
      const { mergeTraces } = await import('../trace/merge.js');
      console.log(await mergeTraces(paths, output));
    });
}

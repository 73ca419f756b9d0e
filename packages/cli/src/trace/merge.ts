import { readdir, stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { chromeTrace } from './chrome.js';
import { alignClocks } from './clocks.js';
import { jobsOf } from './job.js';
import { type RankTrace, readTrace } from './read.js';
import { counted, report } from './report.js';

async function filesAt(path: string): Promise<string[]> {
  const found = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw error.code === 'ENOENT' ? new Error(`there is no file or folder ${path}`) : error;
  });
  if (!found.isDirectory()) return [resolve(path)];
  return (await readdir(path)).filter((name) => name.endsWith('.jsonl')).map((name) => resolve(path, name));
}

/** Merges the traces in some files and folders into one Chrome trace file. Gives the text to print. */
export async function mergeTraces(paths: readonly string[], output: string): Promise<string> {
  const files = new Set((await Promise.all(paths.map(filesAt))).flat());
  if (files.has(resolve(output))) throw new Error(`the output ${output} is one of the traces. Give another`);
  const traces: RankTrace[] = [];
  for (const file of files) {
    const trace = await readTrace(file);
    if (trace) traces.push(trace);
  }
  if (traces.length === 0) {
    throw new Error(
      `there is no trace in ${paths.join(', ')}. Run the job with ALLRANKS_TRACE set to a folder`,
    );
  }
  const jobs = jobsOf(traces);
  const origin = traces.reduce((earliest, { header }) => Math.min(earliest, header.date - 1), Infinity);
  const reports = jobs.map((job, index) => report(job, index + 1, alignClocks(job, origin)));
  await writeFile(output, chromeTrace(jobs)).catch((error: Error) => {
    throw new Error(`cannot write ${output}: ${error.message}`);
  });
  const closing = `Wrote ${output} from ${counted(traces.length, 'file')}. Open it at https://ui.perfetto.dev`;
  return [...reports, closing].join('\n\n');
}

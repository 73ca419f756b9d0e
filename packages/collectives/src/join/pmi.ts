import { connect } from 'node:net';

/** The process manager is on this host, and answers at once or never. */
const ANSWER_MS = 5000;
const LONGEST_ANSWER = 4096;

/**
 * Asks a process manager for the number of ranks, in the text protocol of PMI 1. It also takes its leave, since
 * hydra ends the job when a rank hangs up without.
 *
 * @param address - As `host:port`.
 */
export async function askWorldSize(address: string, id: number, signal?: AbortSignal): Promise<number> {
  const [, host, port] = /^(.+):(\d+)$/.exec(address) ?? [];
  if (!port) throw new Error('that is not a host and a port');
  const socket = connect({ host, port: Number(port), signal }).setEncoding('latin1');
  socket.setTimeout(ANSWER_MS, () => socket.destroy(new Error(`no answer within ${ANSWER_MS} ms`)));
  socket.write(`cmd=initack pmiid=${id}\n`);
  let answer = '';
  let size: string | undefined;
  for await (const text of socket) {
    answer += text;
    if (size === undefined) {
      size = /^cmd=set size=(\d+)\s/m.exec(answer)?.[1];
      if (size) socket.write('cmd=finalize\n');
    }
    if (size && answer.includes('cmd=finalize_ack')) return Number(size);
    if (answer.length > LONGEST_ANSWER) break;
  }
  throw new Error('what listens there does not speak PMI 1');
}

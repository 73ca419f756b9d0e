// What the kernel, and not the transport, says about the RDMA devices.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

const DEVICES = '/sys/class/infiniband';
const LARGEST_PACKET = 4096;

const read = (path) => Number(readFileSync(path, 'latin1'));

/** Bytes that all RDMA ports have received. Soft-RoCE counts only packets, which are taken to be full. */
export function rdmaBytes() {
  let total = 0;
  for (const device of readdirSync(DEVICES)) {
    for (const number of readdirSync(`${DEVICES}/${device}/ports`)) {
      const port = `${DEVICES}/${device}/ports/${number}`;
      total += existsSync(`${port}/hw_counters/rcvd_pkts`)
        ? read(`${port}/hw_counters/rcvd_pkts`) * LARGEST_PACKET
        : read(`${port}/counters/port_rcv_data`) * 4;
    }
  }
  return total;
}

/** Bytes that have gone over TCP and UDP inside this host. */
export const loopbackBytes = () => read('/sys/class/net/lo/statistics/rx_bytes');

/** This process's objects of one kind: `mr`, `qp`, `cq` or `pd`. */
export function resources(kind) {
  const all = JSON.parse(execFileSync('rdma', ['-j', 'resource', 'show', kind], { encoding: 'utf8' }));
  // The kernel names the thread that made each.
  const threads = readdirSync('/proc/self/task').map(Number);
  return all.flat().filter(({ pid }) => threads.includes(pid));
}

import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { lacks, succeeds } from './prerequisites.js';

const ip = (words) => execFileSync('ip', words.split(' '), { encoding: 'utf8' });
const tc = (words) => execFileSync('tc', words.split(' '));

/** Making network namespaces takes root and iproute2. */
export const hasNamespaces = () =>
  process.getuid?.() === 0 && succeeds('unshare', '--net', 'ip', 'link', 'add', 'probe', 'type', 'bridge');

/** For `describe.skipIf`. */
export const lacksNamespaces = () => lacks('network namespaces (root and iproute2)', hasNamespaces());

/** What a firewall does to a new connection, in the words of nftables. */
export type Refusal = 'reject' | 'reject with tcp reset' | 'drop';

/** Interface `eth<number>` of all hosts is on a bridge and a subnet of its own. */
function addInterface(name, hub, index, number) {
  const port = `port${index}-${number}`;
  ip(`-n ${hub} link add ${port} type veth peer name eth${number} netns ${name}`);
  ip(`-n ${hub} link set ${port} master bridge${number} up`);
  ip(`-n ${name} address add 10.${77 + number}.0.${index + 1}/24 dev eth${number}`);
  ip(`-n ${name} link set eth${number} up`);
}

function addHost(name, hub, index, interfaces) {
  const address = `10.77.0.${index + 1}`;
  const port = `port${index}-0`;
  ip(`-n ${name} link set lo up`);
  for (let number = 0; number < interfaces; number++) addInterface(name, hub, index, number);
  return {
    /** The namespace's name. */
    name,
    /** The address of its interface, eth0. */
    address,
    /** Put this before a command to run it on the host. The process keeps its pid. */
    prefix: ['ip', 'netns', 'exec', name],
    /** Silently drops all of the host's traffic on eth0, while its own interface stays up. */
    cut: () => void ip(`-n ${hub} link set ${port} nomaster`),
    mend: () => void ip(`-n ${hub} link set ${port} master bridge0`),
    /** Puts a queueing discipline, in the words of tc, on both directions of each of its interfaces. */
    shape(qdisc: string) {
      for (let number = 0; number < interfaces; number++) {
        tc(`-n ${name} qdisc replace dev eth${number} root ${qdisc}`);
        tc(`-n ${hub} qdisc replace dev port${index}-${number} root ${qdisc}`);
      }
    },
    /** Lets no connection in on these interfaces, except to a port or a `{ set }`. It replaces earlier rules. Needs nftables. */
    wallIn(refusal: Refusal, openPort: number | string, devices = 'eth*') {
      const input = `flush ruleset
        table inet firewall { chain input { type filter hook input priority 0;
          iifname "${devices}" tcp dport != ${openPort} tcp flags & (syn | ack) == syn ${refusal}
        }; }`;
      execFileSync('ip', ['netns', 'exec', name, 'nft', '-f', '-'], { input });
    },
    /** Whether Node lists all its interfaces. The kernel notes a link's carrier up to a second late. */
    isUp: () => ip(`-n ${name} link show`).match(/state UP/g)?.length === interfaces,
    /** The bytes that have crossed its link so far. */
    traffic() {
      const [{ stats64 }] = JSON.parse(ip(`-n ${name} -json -stats link show eth0`));
      return { sent: stats64.tx.bytes, received: stats64.rx.bytes };
    },
  };
}

function remove(name) {
  // Only the test that made the namespace can have started anything in it.
  for (const pid of ip(`netns pids ${name}`).split('\n').filter(Boolean))
    succeeds('sh', '-c', `kill -9 ${pid}`);
  ip(`netns delete ${name}`);
}

/**
 * Makes hosts on one bridge, which has a namespace of its own. Nothing touches the machine's network, and
 * there is no route out. `destroy` ends what still runs on the hosts and removes them.
 */
export function createNetwork(hostCount, interfaces = 1) {
  const stem = `allranks-${process.pid}-${randomBytes(3).toString('hex')}`;
  const made = [];
  const add = (suffix) => {
    ip(`netns add ${stem}-${suffix}`);
    made.push(`${stem}-${suffix}`);
    return made.at(-1);
  };
  const destroy = () => {
    for (const name of made.splice(0).reverse()) remove(name);
  };
  try {
    const hub = add('hub');
    for (let number = 0; number < interfaces; number++)
      ip(`-n ${hub} link add bridge${number} up type bridge`);
    return {
      hosts: Array.from({ length: hostCount }, (_, index) => addHost(add(index), hub, index, interfaces)),
      destroy,
    };
  } catch (error) {
    destroy();
    throw error;
  }
}

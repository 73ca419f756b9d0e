import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { runOn } from './job.js';

const configuration = (folder, node) => `
ClusterName=test
SlurmctldHost=${node}(127.0.0.1)
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
NodeName=${node} NodeAddr=127.0.0.1 CPUs=8
PartitionName=test Nodes=${node} Default=YES State=UP
`;

/** Starts a Slurm cluster of one node on a host of a test network, with all its files in a new folder. */
export async function startSlurm(host) {
  const folder = mkdtempSync(join(tmpdir(), 'allranks-slurm-'));
  chmodSync(folder, 0o755);
  const env = { SLURM_CONF: join(folder, 'slurm.conf') };
  writeFileSync(env.SLURM_CONF, configuration(folder, hostname().split('.')[0]));
  // No cgroup is used. Naming a version only keeps slurmd from looking for one.
  writeFileSync(join(folder, 'cgroup.conf'), 'CgroupPlugin=cgroup/v1\n');
  mkdirSync(join(folder, 'spool'));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });

  const daemons = [];
  let log = '';
  const start = (...command) => {
    const [file, ...args] = [...host.prefix, ...command];
    const child = spawn(file, args, { env: { ...process.env, ...env }, stdio: ['ignore', 'ignore', 'pipe'] });
    child.stderr.on('data', (text) => (log += text));
    daemons.unshift({ child, exited: once(child, 'exit') });
  };
  const stop = async () => {
    for (const { child } of daemons) child.kill('SIGKILL');
    await Promise.all(daemons.map(({ exited }) => exited));
    rmSync(folder, { recursive: true, force: true });
  };
  const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });

  try {
    const files = ['key', 'pid', 'seed'].map((kind) => `--${kind}-file=${folder}/munge.${kind}`);
    start('munged', '--foreground', `--socket=${folder}/munge.socket`, ...files);
    await until(() => expect(existsSync(`${folder}/munge.socket`), log).toBe(true));
    start('slurmctld', '-D');
    start('slurmd', '-D');
    await until(async () =>
      expect((await runOn(host, ['sinfo', '-h', '-o', '%T'], env)).stdout, log).toBe('idle\n'),
    );
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, stop };
}

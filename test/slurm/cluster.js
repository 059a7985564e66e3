// A real one-node Slurm on the loopback address, in a private folder. It needs root, and Debian's slurmctld, slurmd and munge.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { until } from '../support/cli.js';

export const MAX_ARRAY_SIZE = 3;

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'clutterfit-slurm-'));
  chmodSync(folder, 0o755);
  const at = (name) => join(folder, name);
  for (const name of ['state', 'spool']) mkdirSync(at(name));
  const host = hostname().split('.')[0];
  const [controllerPort, nodePort] = await freePorts(2);
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    SlurmUser: 'root',
    AuthInfo: `socket=${at('munge.socket')}`,
    StateSaveLocation: at('state'),
    SlurmdSpoolDir: at('spool'),
    SlurmctldPidFile: at('slurmctld.pid'),
    SlurmdPidFile: at('slurmd.pid'),
    SlurmctldLogFile: at('slurmctld.log'),
    SlurmdLogFile: at('slurmd.log'),
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    MpiDefault: 'none',
    MailProg: '/bin/true',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    ReturnToService: 2,
    KillWait: 2,
    MaxArraySize: MAX_ARRAY_SIZE,
    NodeName: `${host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=4000`,
  };
  // Jobs sent to `closed` stay pending.
  const partitions = [`main Nodes=${host} Default=YES State=UP`, `closed Nodes=${host} State=DOWN`].map(
    (partition) => ['PartitionName', partition],
  );
  writeFileSync(
    at('slurm.conf'),
    [...Object.entries(settings), ...partitions].map(([key, value]) => `${key}=${value}\n`).join(''),
  );
  writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });

  const env = { SLURM_CONF: at('slurm.conf') };
  const options = { env: { ...process.env, ...env, PATH: `${process.env.PATH}:/usr/sbin` }, cwd: folder };
  const call = (command, ...words) => execFileSync(command, words, { ...options, encoding: 'utf8' }).trim();
  const daemons = [];
  const daemon = (command, ...words) => daemons.push(spawn(command, words, { ...options, stdio: 'ignore' }));
  const kill = () => daemons.forEach((child) => child.kill());
  process.on('exit', kill);

  const files = ['key', 'pid', 'seed', 'log'].map((kind) => `--${kind}-file=${at(`munge.${kind}`)}`);
  daemon('munged', '--foreground', '--force', `--socket=${at('munge.socket')}`, ...files);
  await until(() => existsSync(at('munge.socket')));
  daemon('slurmctld', '-D');
  daemon('slurmd', '-D');
  await until(() => existsSync(at('slurmd.pid')) && call('sinfo', '--noheader', '--format=%T') === 'idle');

  const queue = () => call('squeue', '--noheader', '--array', '--format=%i %T').split('\n').filter(Boolean);
  async function stop() {
    for (const name of ['main', 'closed']) call('scancel', `--partition=${name}`);
    await until(() => !queue().length);
    const ended = daemons.map((child) => once(child, 'exit'));
    kill();
    await Promise.all(ended);
    rmSync(folder, { recursive: true, force: true });
  }
  return { env, call, queue, stop };
}

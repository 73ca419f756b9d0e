// What lets a command line or a pod that was written for torchrun start `allranks run`.
import { readSwitch, readVariable } from '@allranks/core';
import { type Command, Option } from 'commander';
import { isWorker } from './meeting.js';

/** The flags that both have. Each takes its default from `PET_<FLAG>`. */
const SHARED = [
  ...['nproc-per-node', 'nnodes', 'node-rank', 'master-addr', 'master-port', 'standalone', 'max-restarts'],
  ...[
    'rdzv-backend',
    'rdzv-endpoint',
    'rdzv-id',
    'log-dir',
    'redirects',
    'tee',
    'local-ranks-filter',
    'role',
  ],
];

/** torchrun's flags that a job runs as well without, and what comes closest. */
const WITHOUT_EFFECT = {
  'rdzv-conf': 'See --join-timeout and --heartbeat-timeout.',
  'shutdown-timeout': 'See --stop-timeout.',
  'local-addr': 'See ALLRANKS_SOCKET_IFNAME.',
  'monitor-interval': "A worker's end is noticed at once.",
  'start-method': 'Each worker is a new process.',
};

const eventsOf = (command: Command) => command as unknown as NodeJS.EventEmitter;

function acceptUnderscores(command: Command): void {
  const events = eventsOf(command);
  for (const option of [...command.options]) {
    const spelling = option.name().replaceAll('-', '_');
    if (spelling === option.name()) continue;
    command.addOption(new Option(`--${spelling}${option.required ? ' <value>' : ''}`).hideHelp());
    events.on(`option:${spelling}`, (value) => events.emit(`option:${option.name()}`, value));
  }
}

function readDefault(option: Option, variable: string): unknown {
  if (option.required) {
    const text = readVariable(variable);
    return text !== undefined && option.parseArg ? option.parseArg(text, undefined) : text;
  }
  const value = readSwitch(variable);
  if (typeof value === 'string') throw new Error('It must be 0 or 1.');
  return value;
}

function takeDefaults(command: Command): void {
  if (isWorker()) return;
  for (const option of command.options.filter((each) => SHARED.includes(each.name()))) {
    if (command.getOptionValueSource(option.attributeName()) === 'cli') continue;
    const variable = `PET_${option.name().replaceAll('-', '_').toUpperCase()}`;
    try {
      const value = readDefault(option, variable);
      if (value !== undefined) command.setOptionValueWithSource(option.attributeName(), value, 'env');
    } catch (error) {
      const setting = `${variable}=${readVariable(variable)}, the default of ${option.long},`;
      command.error(`error: ${setting} is invalid. ${(error as Error).message}`);
    }
  }
}

/** Call it once the command has its own flags. */
export function acceptTorchrunForms(command: Command): Command {
  const events = eventsOf(command);
  for (const [name, advice] of Object.entries(WITHOUT_EFFECT)) {
    command.addOption(new Option(`--${name} <value>`).hideHelp());
    events.on(`option:${name}`, () => console.error(`allranks: --${name} has no effect here. ${advice}`));
  }
  command.addOption(new Option('--no-python').hideHelp());
  events.on('option:no-python', () => events.emit('option:no-node'));
  acceptUnderscores(command);
  return command.hook('preAction', takeDefaults);
}

// @ts-check
// The site's menu, in the order in which a reader needs the pages.

/**
 * @typedef {object} PageSettings
 * @property {string[]} [scope] - The classes whose method a bare name such as `close` is, the likeliest first. The
 * default is USUAL_SCOPE.
 * @property {string[]} [plain] - Names that mean something else on this page, and get no link.
 * @property {boolean} [lookup] - Its tables are where a search for an error code, a flag or a variable leads.
 * @property {boolean} [wide] - Its tables need the room of the outline, which folds away under the title.
 */

/** @typedef {PageSettings & { file: string, label?: string, below?: Page[] }} Page */

/** @type {(name: string, settings?: PageSettings) => Page} */
const guide = (name, settings) => ({ file: `docs/${name}.md`, ...settings });

/** @type {(name: string) => Page} */
const example = (name) => ({ file: `examples/${name}/README.md`, scope: [] });

/** A group, and what its calls give. */
export const USUAL_SCOPE = ['ProcessGroup', 'Work', 'PreparedCollective'];

/** Stands in the menu for the list of modules. */
export const API_REFERENCE = 'API reference';

/** @type {Record<string, (Page | typeof API_REFERENCE)[]>} */
export const MENU = {
  Start: [{ file: 'README.md', label: 'Introduction' }, guide('tutorial'), guide('installing')],
  Guides: [
    guide('collectives'),
    guide('messages'),
    guide('groups'),
    guide('launching'),
    guide('training', { scope: ['GradientReducer', 'DistributedSampler', ...USUAL_SCOPE] }),
    guide('tensorflow', { scope: ['DistributedOptimizer', ...USUAL_SCOPE] }),
    guide('checkpoints'),
    guide('testing'),
    guide('failures'),
    guide('elastic'),
    guide('services'),
    guide('observability'),
    guide('stores', { scope: ['Store', 'TCPStore', 'FileStore'] }),
    guide('pytorch'),
    guide('migrating', { wide: true }),
    guide('security'),
    guide('bundling'),
    guide('troubleshooting', {
      lookup: true,
      scope: [...USUAL_SCOPE, 'UnboundBuffer', 'Store', 'TCPStore'],
      plain: ['close'],
    }),
    { file: 'examples/README.md', below: ['kubernetes', 'transport-unix', 'transport-mpi'].map(example) },
  ],
  Transports: [
    guide('choosing-a-transport'),
    guide('networking'),
    guide('shared-memory'),
    guide('tls'),
    guide('ibverbs', { scope: [...USUAL_SCOPE, 'UnboundBuffer'] }),
  ],
  Extending: [
    guide('writing-a-transport', { scope: ['StreamDevice'] }),
    guide('transports', { scope: ['UnboundBuffer'] }),
    guide('writing-a-backend', { scope: ['BackendGroup', 'Backend', 'JoinRequest', ...USUAL_SCOPE] }),
  ],
  Reference: [
    API_REFERENCE,
    guide('command', { lookup: true }),
    guide('environment', { lookup: true }),
    guide('limits'),
    guide('formats', { scope: [] }),
    guide('performance', { wide: true }),
  ],
  Internals: [
    guide('architecture', { plain: ['send', 'run'] }),
    guide('algorithms'),
    guide('executors', { scope: ['Channel', 'Executor', 'Work'] }),
    guide('transport-internals', { scope: [] }),
    { file: 'CONTRIBUTING.md', scope: [] },
  ],
};

/**
 * The modules, the most used first, with the settings of their READMEs. There, no class is in scope by default.
 *
 * @type {Record<string, PageSettings>}
 */
export const MODULES = {
  '@allranks/collectives': { scope: ['ProcessGroup'] },
  '@allranks/store': { scope: ['Store'] },
  '@allranks/cli': {},
  '@allranks/tfjs': {},
  '@allranks/core': {},
  '@allranks/transport-tcp': {},
  '@allranks/transport-shm': {},
  '@allranks/transport-tls': {},
  '@allranks/transport-ibverbs': {},
  '@allranks/transport-uv': {},
  '@allranks/transport-net': {},
  '@allranks/backend-gloo': {},
  '@allranks/conformance': {},
  '@allranks/engine': {},
  '@allranks/core/sockets': {},
  '@allranks/engine/sockets': {},
};

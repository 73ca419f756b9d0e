// The rules for dependency-cruiser, which `npm run lint` runs. docs/architecture.md draws the same arrows.

/**
 * What each package may import. A key is a pattern for its folder.
 * @type {Record<string, string[]>}
 */
export const PACKAGES = {
  core: [],
  store: ['core'],
  collectives: ['store', 'core'],
  cli: ['collectives', 'store', 'core'],
  tfjs: ['collectives'],
  engine: ['core'],
  conformance: ['core'],
  'backend-[^/]+': ['engine', 'core'],
  'transport-net': ['core'],
  'transport-[^/]+': ['engine', 'core'],
};

const JOINING = ['declared', 'elastic', 'local', 'init', 'admission', 'join'];

/** The folders of `collectives/src`, top first. None may import from one before it in its list. */
const LAYERS = [
  [...JOINING, 'group', 'operations', 'backend', 'work', 'observe', 'call'],
  ['join', 'builtin', 'recovery', 'selection', 'algorithms', 'schedule'],
];

/** All that training and meshes see of `collectives`: what it exports, and code that holds no state of a group. */
const PUBLIC = [
  'group/(process-group|get-group)',
  'work/(work|sequence)',
  'call/(options|arguments|arrays|wording|digest)',
];

const COLLECTIVES = '^packages/collectives/src';
/** @param {string[]} patterns */
const anyOf = (patterns) => `(?:${patterns.join('|')})`;

/** @type {import('dependency-cruiser').IForbiddenRuleType[]} */
const rules = [
  { name: 'no-cycle-of-files', from: {}, to: { circular: true } },
  { name: 'no-cycle-of-folders', scope: 'folder', from: { path: '/src' }, to: { circular: true } },
  {
    // The rule above counts a subfolder as part of its parent, and so sees no cycle between those two.
    name: 'only-entries-import-subfolders',
    from: { path: '^(.*)/[^/]+$', pathNot: '/(index|main)\\.ts$' },
    to: { path: '^$1/[^/]+/' },
  },
  { name: 'entries-are-not-imported', from: {}, to: { path: '/src/(index|main)\\.ts$' } },
  {
    name: 'every-package-has-a-place',
    from: { path: '^packages/', pathNot: `^packages/${anyOf(Object.keys(PACKAGES))}/` },
    to: {},
  },
  ...Object.entries(PACKAGES).map(([name, allowed]) => ({
    name: 'packages-import-downwards',
    from: { path: `^packages/(${name})/` },
    to: {
      path: '^(packages|@allranks)/',
      pathNot: `^(packages|@allranks)/${anyOf(['$1', ...allowed])}(/|$)`,
    },
  })),
  {
    name: 'packages-are-imported-by-name',
    from: { path: '^(packages/[^/]+)/' },
    to: { dependencyTypes: ['local'], pathNot: '^$1/' },
  },
  ...LAYERS.flatMap((layers) =>
    layers.slice(1).map((folder, index) => ({
      name: 'collectives-imports-downwards',
      from: { path: `${COLLECTIVES}/${folder}/` },
      to: {
        path: `${COLLECTIVES}/${anyOf([...layers.slice(0, index + 1), 'mesh', ...(folder === 'elastic' ? [] : ['training'])])}/`,
      },
    })),
  ),
  {
    name: 'groups-know-no-backend',
    from: { path: `${COLLECTIVES}/${anyOf(LAYERS[0].slice(JOINING.length))}/` },
    to: { path: `${COLLECTIVES}/${anyOf(LAYERS[1])}/` },
  },
  {
    name: 'the-built-in-backend-knows-no-group',
    from: { path: `${COLLECTIVES}/${anyOf(LAYERS[1].slice(1))}/` },
    to: { path: `${COLLECTIVES}/(group|operations|backend)/` },
  },
  {
    name: 'training-and-meshes-use-the-public-api',
    from: { path: `${COLLECTIVES}/(training|mesh)/` },
    to: { path: COLLECTIVES, pathNot: [`${COLLECTIVES}/$1/`, `${COLLECTIVES}/${anyOf(PUBLIC)}\\.ts$`] },
  },
];

/** @type {import('dependency-cruiser').IConfiguration} */
export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: '/(dist|node_modules)/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};

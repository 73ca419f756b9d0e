// Preloaded into Node, and so into its children: the addons of allranks come from ALLRANKS_SANITIZED_ADDONS.
const { basename, join } = require('node:path');

const load = process.dlopen;
process.dlopen = (module, path, ...flags) =>
  load(module, join(process.env.ALLRANKS_SANITIZED_ADDONS, basename(path)), ...flags);

// The command has to be resolved from this folder, because a tarball carries @allranks/cli in dist/node_modules.
void import(new URL('bin/allranks.js', import.meta.resolve('@allranks/cli/package.json')).href);

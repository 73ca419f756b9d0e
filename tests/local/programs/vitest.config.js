// The defaults, but for this: vitest would transform the packages of a workspace, as it does no installed ones.
export default { test: { server: { deps: { external: [/\/dist\//] } } } };

packages:
  - packages/*
  - examples
  - examples/transport-*
  - bench
  - tests

# Our own packages are named by ordinary ranges, so that npm can read every manifest too.
linkWorkspacePackages: true
autoInstallPeers: false
onlyBuiltDependencies: []
ignoredBuiltDependencies:
  - esbuild
  - nx

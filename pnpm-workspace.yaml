packages:
  - packages/*
  - examples
  - examples/transport-*
  - bench
  - tests
  - tools
  - umbrella

# Our own packages are named by ordinary ranges, so that npm can read every manifest too.
# Private projects say "*", which no release outgrows.
linkWorkspacePackages: true
autoInstallPeers: false
onlyBuiltDependencies: []
ignoredBuiltDependencies:
  - core-js
  - esbuild
  - nx

// Compares the built declarations of every entry point with its report in api/. With --write it updates them.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { entryPoints, root } from './packages.mjs';

const reports = join(root, 'api');
const scratch = mkdtempSync(join(tmpdir(), 'allranks-api-'));
const fresh = join(scratch, 'api');
mkdirSync(fresh);

const compilerOptions = {
  module: 'nodenext',
  lib: ['esnext'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules', '@types')],
  strict: true,
  skipLibCheck: true,
};

const configs = entryPoints.map(({ specifier, folder, types }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      newlineKind: 'lf',
      apiReport: {
        enabled: true,
        reportFileName: specifier.replace('@allranks/', '').replace('/', '-'),
        reportFolder: fresh,
        reportTempFolder: scratch,
        // A type that is not exported can still break those who use what is.
        includeForgottenExports: true,
      },
      // Comments are the site's to check.
      messages: { compilerMessageReporting: { default: { logLevel: 'error' } } },
    },
  }),
);

try {
  const additionalEntryPoints = entryPoints.map(({ types }) => types);
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints });
  for (const config of configs) {
    const { errorCount } = Extractor.invoke(config, {
      compilerState,
      localBuild: true,
      messageCallback(message) {
        message.handled = message.logLevel !== 'error';
      },
    });
    if (errorCount > 0) throw new Error(`Cannot report on ${config.mainEntryPointFilePath}`);
  }
  if (process.argv.includes('--write')) {
    rmSync(reports, { recursive: true, force: true });
    cpSync(fresh, reports, { recursive: true });
  } else if (
    spawnSync('git', ['--no-pager', 'diff', '--no-index', reports, fresh], { stdio: 'inherit' }).status !== 0
  ) {
    console.error(
      'The public API differs from api/. If that is meant, run `npm run api` and commit the result.',
    );
    process.exitCode = 1;
  } else {
    console.log(`The ${configs.length} reports in api/ are up to date.`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}

// Lets `npm start` and `npm test` work on a fresh clone: installs and builds whatever is missing or out of date.
import { execSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const changedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: 'inherit' });

const installed =
  changedMs('node_modules/.package-lock.json') >= changedMs('package-lock.json') &&
  changedMs('node_modules/esbuild');
if (!installed) run('npm ci --include=dev --ignore-scripts --no-audit --no-fund');

const sources = ['src', 'pipeline', 'data', 'scripts'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const builtMs = changedMs('dist/bin/THIRD-PARTY-NOTICES.txt');
if (!installed || [...sources, 'package.json'].some((path) => changedMs(path) > builtMs))
  run('npm run --silent build');

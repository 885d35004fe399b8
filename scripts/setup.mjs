// Makes a fresh clone ready: installs the packages, builds dist/, and with --browser finds or installs Chromium.
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { findChromium } from './chromium.mjs';

process.chdir(path.join(import.meta.dirname, '..'));
const run = (command) => execSync(command, { stdio: 'inherit' });
const changedAt = (file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json')) {
  run('npm ci --ignore-scripts --include=dev --no-audit --no-fund');
}
run('npm run --silent build');

if (process.argv.includes('--browser') && !(await findChromium())) {
  const attempts = [
    ...(process.getuid?.() === 0
      ? ['apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium']
      : []),
    'npx playwright-core install chromium',
  ];
  for (const command of attempts) {
    try {
      run(command);
    } catch {
      console.error(`That did not work: ${command}`);
    }
    if (await findChromium()) process.exit(0);
  }
  console.error('The tests need Chromium or Chrome. Install one, or set CHROMIUM to its path.');
  process.exit(1);
}

// gulp-sass looks in each entry's own folder too, so a partial further down may name files from there.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord } from '../../../../shared/base/guards.js';
import type { Step } from '../../../description.js';
import { globSync } from '../../../sandbox/child/globs.js';
import { type Action, steps } from './flow.js';

const root = process.cwd();

function hasLoadsBelow(folder: string): boolean {
  const partials = globSync('*/**/*.{scss,sass}', { cwd: path.join(root, folder), absolute: true, nodir: true });
  return partials.some((file) => /@(?:import|use|forward)\b/.test(fs.readFileSync(file, 'utf8')));
}

export function sass({ plugin, args: [given] = [] }: Step): Action {
  const options = isRecord(given) ? given : {};
  return (state, only) => {
    const entries = state.files
      .flatMap((file) => file.from)
      .filter((file) => /(?:^|\/)[^_/][^/]*\.s[ac]ss$/.test(file));
    const folders = [...new Set(entries.map((file) => path.posix.dirname(file)))].filter(hasLoadsBelow);
    const includePaths = [folders, options.includePaths ?? []].flat();
    return steps({ plugin, args: [{ ...options, includePaths }] })(state, only);
  };
}

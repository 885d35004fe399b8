// Compass takes folders, from its options or from config.rb.
import path from 'node:path';
import { lodash } from '../../../shared/base/libraries.js';
import { isFile } from '../../sandbox/child/box.js';
import { read } from './file-api.js';
import { firstText, type Mapping, textsIn } from './files.js';
import type { Run } from './tasks.js';

/** The plain assignments. Of `environment == :production ? a : b` it takes `a`. */
function settingsIn(file: string): Mapping {
  const settings: Record<string, unknown> = {};
  const importPath: string[] = [];
  for (const line of isFile(file) ? read(file).split('\n') : []) {
    const [, key, quoted, symbol] = /^\s*(\w+)[\s=(]+(?:[^#?"']*\?\s*)?(?:["']([^"']*)["']|:(\w+))/.exec(line) ?? [];
    if (key === 'add_import_path' && quoted) importPath.push(quoted);
    else if (key) settings[lodash().camelCase(key)] = quoted ?? symbol;
  }
  return { ...settings, importPath };
}

/** The same run with files, as the other Sass tasks have them. */
export function withCompassFiles(run: Run): Run {
  const base = firstText(run.options.basePath) ?? '.';
  const file = settingsIn(firstText(run.options.config) ?? path.join(base, 'config.rb'));
  const options = { ...file, ...run.options };
  const folder = (value: unknown, fallback: string): string => path.posix.join(base, firstText(value) ?? fallback);
  const cwd = folder(options.sassDir, 'sass');
  const named = textsIn(options.specify).map((each) =>
    each.replace(/[^!].*/, (name) => path.posix.relative(cwd, name)),
  );
  const mapping = {
    expand: true,
    cwd,
    src: named.length > 0 ? named : ['**/*.{scss,sass}'],
    dest: folder(options.cssDir, 'stylesheets'),
    ext: '.css',
    extDot: 'last',
  };
  const importPath = [cwd, ...textsIn([file.importPath, run.options.importPath]).map((each) => folder(each, '.'))];
  const environment = options.outputStyle ? undefined : options.environment;
  return { ...run, options: { ...options, importPath, environment }, mappings: [mapping] };
}

// The project's own Less, and the part of its API that versions 2, 3 and 4 share.
import { fail } from '../base/diagnostics.js';
import type { Settings } from '../config/settings.js';
import { loadProjectPackage } from '../disk/project-packages.js';
import type { Reader } from '../disk/reader.js';

export interface PluginManager {
  addFileManager(manager: object): void;
  /** Since version 3. It makes the `require` of each `@plugin`. */
  readonly Loader?: { require: (file: string) => (id: string) => unknown };
}

export interface Less {
  readonly version: readonly number[];
  readonly FileManager: new () => object;
  render(text: string, options: object): Promise<{ readonly css: string; readonly map?: string }>;
}

export function loadLess(reader: Reader): Less {
  const less = loadProjectPackage<Less>(reader, 'less', 'A Less entry');
  if ((less.version[0] ?? 0) < 2)
    fail(
      `Less ${less.version.join('.')} is too old. Version 2 is the first that works.`,
      'Run "npm install --save-dev less".',
    );
  return less;
}

export function optionsOf({ version }: Less, { math, javascript = false, variables }: Settings['less']): object {
  const [major = 0, minor = 0] = version;
  const hasModes = major > 3 || (major === 3 && minor >= 7);
  if (math === 'parens-division' && !hasModes)
    fail(
      `Less ${version.join('.')} has no "parens-division".`,
      'Choose another less.math, or install Less 3.7 or later.',
    );
  return {
    javascriptEnabled: javascript,
    ...(math && (hasModes ? { math } : { strictMath: math !== 'always' })),
    ...(variables && { modifyVars: { ...variables } }),
  };
}

import path from 'node:path';
import type { Diagnostic } from '../base/diagnostics.js';
import { isInside, relativePosix, resolveTyped } from '../base/paths.js';
import type { Settings } from '../config/settings.js';
import { parseGlob } from '../disk/glob.js';

/** Drops the warnings that the config hides, and tells of the others how to hide them. */
export function unsilenced(base: string, { silence }: Settings, warnings: readonly Diagnostic[]): Diagnostic[] {
  return warnings.flatMap((warning) => {
    const { kind, remedy = '' } = warning;
    if (kind === undefined || warning.file === undefined) return warning;
    const file = path.resolve(base, warning.file);
    const covers = (text: string): boolean => {
      const glob = parseGlob(base, text.trim());
      return isInside(resolveTyped(base, text), file) || (glob?.matches(relativePosix(glob.base, file)) ?? false);
    };
    if (silence.some((each) => (each.warnings?.some((name) => name === kind) ?? true) && each.paths.some(covers)))
      return [];
    const entry = `{ "paths": [${JSON.stringify(relativePosix(base, file))}], "warnings": ["${kind}"] }`;
    return { ...warning, remedy: `${remedy}\nIf it works as it is, add ${entry} to "silence".` };
  });
}

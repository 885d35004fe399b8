// Turns the conditions and callbacks of a build file into plain data, by trying them on names.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { picomatch } from '../../../../shared/base/libraries.js';
import { type Callable, isFunction } from '../../../sandbox/child/stand-in.js';
import { type File, joinParts, matches, type Parts, partsOf, pathOf, renamed, vinylOf } from './files.js';
import type { State } from './flow.js';

const PROBES = ['probe.js', 'probe.css', 'probe.html'].map((relative) => ({ base: '.', relative, from: [] }));

export function isCondition(value: unknown): boolean {
  return (isString(value) && value !== '') || Array.isArray(value) || value instanceof RegExp || isFunction(value);
}

function holds(condition: unknown, file: File): boolean {
  if (isFunction(condition)) return Boolean(condition(vinylOf(file)));
  if (condition instanceof RegExp) return file.relative.search(condition) !== -1;
  const globs = [condition].flat().filter(isString);
  // Plugins and their versions differ in which path they match.
  const test = (glob: string): boolean =>
    matches([glob], file.relative) || picomatch().isMatch(pathOf(file), path.posix.normalize(glob));
  const last = globs.findLast((glob) => test(glob.replace(/^!/, '')));
  return last === undefined ? globs.every((glob) => glob.startsWith('!')) : !last.startsWith('!');
}

/** Globs that pick what a condition picks. They name single files only where no pattern fits. */
export function globsFor(condition: unknown, { files, steps }: State): string[] {
  // HTML blocks add files whose names are not known here.
  const all =
    files.length === 0 || steps.some(({ plugin }) => /useref|usemin/.test(plugin)) ? [...files, ...PROBES] : files;
  const picked = all.filter((file) => holds(condition, file));
  const given = [condition].flat().filter(isString);
  const kinds = [...new Set(picked.map((file) => `*${path.extname(file.relative)}`))];
  const others = all.filter((file) => !picked.includes(file) && matches(kinds, file.relative));
  const guesses = [
    given[0]?.startsWith('!') ? ['**/*', ...given] : given,
    kinds,
    [...kinds, '!*.min.*'],
    kinds.map((kind) => `*.min${kind.slice(1)}`),
    others.length < picked.length ? [...kinds, ...others.map((file) => `!${file.relative}`)] : [],
  ];
  const fits = (globs: string[]): boolean =>
    globs.length > 0 && all.every((file) => matches(globs, file.relative) === picked.includes(file));
  return guesses.find(fits) ?? picked.map((file) => file.relative);
}

/** gulp-rename's object if one does what the callback does, since that also covers files that are added later. */
export function renameFor(callback: Callable, files: readonly File[]): object {
  const tryOn = (file: File): Parts => {
    const parts = partsOf(file.relative);
    const result = callback(parts, vinylOf(file));
    return isRecord(result) && 'basename' in result ? { ...parts, ...result } : parts;
  };
  const pairs = files.map((file) => [file.relative, joinParts(tryOn(file))] as const);
  const { extname } = partsOf(files[0]?.relative ?? 'x.js');
  const probe = { dirname: 'probe-folder', basename: 'probe-name', extname };
  try {
    const result = tryOn({ base: '.', relative: joinParts(probe), from: [] });
    const [prefix = '', suffix] = result.basename.split(probe.basename);
    const rule = {
      ...(result.dirname !== probe.dirname && { dirname: result.dirname }),
      ...(suffix === undefined ? { basename: prefix } : { prefix, suffix }),
      ...(result.extname !== extname && { extname: result.extname }),
    };
    if (!JSON.stringify(rule).includes('probe-') && pairs.every(([from, to]) => renamed(from, rule) === to))
      return rule;
  } catch {
    // It expects the project's own names.
  }
  return { names: Object.fromEntries(pairs) };
}

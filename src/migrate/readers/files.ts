// What the readers that run nothing share. Paths start at the project's root.
import path from 'node:path';
import type { ParseError } from 'jsonc-parser';
import { locate } from '../../shared/base/diagnostics.js';
import { isString } from '../../shared/base/guards.js';
import { jsonc } from '../../shared/base/libraries.js';
import { isInside } from '../../shared/base/paths.js';
import { decode } from '../../shared/disk/decode.js';
import type { Keys, Note, Pipeline, Step } from '../description.js';
import type { Project } from '../project.js';

export const LIBRARY =
  /(?:^|\/)(?:node_modules|bower_components|jspm_packages|vendors?|libs?|libraries|third[-_]?party)\//i;
export const MEDIA = ['png', 'jpg', 'jpeg', 'gif', 'svg', 'webp', 'ico', 'woff', 'woff2', 'ttf', 'eot', 'otf'];

export function isFile({ reader, root }: Project, file: string): boolean {
  return isInside(root, path.join(root, file)) && reader.isFile(path.join(root, file));
}

export function isFolder({ reader, root }: Project, folder: string): boolean {
  return isInside(root, path.join(root, folder)) && reader.kind(path.join(root, folder)) === 'folder';
}

/** Empty for a file that is missing or cannot be read. */
export function textOf(project: Project, file: string): string {
  if (!isFile(project, file)) return '';
  const absolute = path.join(project.root, file);
  try {
    return decode(project.reader, absolute);
  } catch {
    // Old pages are often in a legacy encoding, and what we look for in them is ASCII.
    try {
      return project.reader.bytes(absolute).toString('latin1');
    } catch {
      return '';
    }
  }
}

/** JSON that may have comments. A mistake in it is noted, and what can be made out is given. */
export function readJson(project: Project, file: string, notes: Note[]): unknown {
  const text = textOf(project, file);
  const errors: ParseError[] = [];
  const value: unknown = jsonc().parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (errors[0]) {
    const { line } = locate(file, text, errors[0].offset);
    notes.push({ kind: 'doubt', text: `${file}:${line} is not valid JSON, so some of it may be missing here.` });
  }
  return value;
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : value === undefined ? [] : [value];
}

export function stringsOf(value: unknown): string[] {
  return listOf(value).filter(isString);
}

/** Joins a path or glob to a folder. It may have backslashes, and keeps its `!`. */
export function below(folder: string, file: string): string {
  if (file.startsWith('!')) return `!${below(folder, file.slice(1))}`;
  return path.posix.join(folder, file.replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
}

export function step(plugin: string, ...args: unknown[]): Step {
  return { plugin, args };
}

export function keys(settings: Keys): Step {
  return { plugin: 'keys', keys: settings };
}

export function when(condition: unknown, ...steps: Step[]): Step[] {
  return condition ? steps : [];
}

/** A pipeline that writes one file. */
export function toFile(name: string, sources: Pipeline['sources'], steps: readonly Step[], file: string): Pipeline {
  const [first] = sources;
  const isSingle = sources.length === 1 && isString(first) && !/[*?{]/.test(first);
  const naming = step(isSingle ? 'rename' : 'concat', path.posix.basename(file));
  return { name, sources, steps: [...steps, naming], out: path.posix.dirname(file) };
}

const COMPILERS: Readonly<Record<string, string>> = {
  '.scss': 'sass',
  '.sass': 'sass',
  '.less': 'less',
  '.styl': 'stylus',
  '.ts': 'typescript',
  '.tsx': 'typescript',
  '.coffee': 'coffee',
  '.litcoffee': 'coffee',
  '.jsx': 'babel',
  '.es6': 'babel',
};

/** The plugin that a file's type calls for. */
export function compilerOf(file: string): string | undefined {
  return COMPILERS[path.posix.extname(file).toLowerCase()];
}

/** A few names of a list that may be long. */
export function some(names: readonly string[], most = 4): string {
  const rest = names.length - most;
  return names.slice(0, most).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

import path from 'node:path';
import { relativePosix } from '../../../shared/base/paths.js';
import type { Pipeline, Step } from '../../description.js';
import type { Project } from '../../project.js';

/** From the root, which is `.`, with any `!` kept in front. */
export function tidy(root: string, text: string): string {
  const sign = text.startsWith('!') ? '!' : '';
  return sign + (relativePosix(root, path.resolve(root, text.slice(sign.length).replaceAll('\\', '/'))) || '.');
}

export const hasExtension = (file: string): boolean => path.posix.extname(file) !== '';

/** A destination without an extension is a folder, in which the output gets `name`. */
export function fileIn(dest: string, name: string): string {
  return hasExtension(dest) ? dest : path.posix.join(dest, name);
}

export const withExtension = (file: string, extension: string): string => path.posix.parse(file).name + extension;

/** The step that gives one output its name, and the folder that it goes to. */
export function into(file: string, before: readonly Step[], after: readonly Step[]): { steps: Step[]; out: string } {
  return {
    steps: [...before, { plugin: 'concat', args: [path.posix.basename(file)] }, ...after],
    out: path.posix.dirname(file),
  };
}

/** A folder's content goes into `dest`, and so does a file, unless `dest` is a file's name. */
export function copyOf(
  { reader, root }: Project,
  name: string,
  source: string,
  dest: string,
  steps: Step[] = [],
): Pipeline {
  const isFolder = (file: string): boolean => {
    const kind = reader.kind(path.join(root, file));
    return kind === 'none' ? !/[.*]/.test(path.posix.basename(file)) : kind === 'folder';
  };
  if (isFolder(source)) return { name, sources: [source], base: source, steps: [], out: dest };
  if (isFolder(dest) || source.includes('*')) return { name, sources: [source], steps, out: dest };
  const rename = { plugin: 'rename', args: [path.posix.basename(dest)] };
  return { name, sources: [source], steps: [rename], out: path.posix.dirname(dest) };
}

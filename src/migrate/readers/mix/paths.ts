import path from 'node:path';
import { isRecord, isString } from '../../../shared/base/guards.js';
import { relativePosix } from '../../../shared/base/paths.js';
import type { Step } from '../../description.js';

export const textsIn = (value: unknown): string[] => [value].flat(5).filter(isString);
export const recordOf = (value: unknown): Record<string, unknown> => (isRecord(value) ? value : {});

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

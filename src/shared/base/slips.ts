// What other tools leave in files.
import type { Diagnostic, Location } from './diagnostics.js';

/** A line that git writes around the sides of a conflict. */
export const CONFLICT_MARKER = /^(?:(?:<{7}|>{7}|\|{7})(?: .*)?|={7}[ \t]*)$/gm;

export function conflictAt(at: Location): Diagnostic {
  return {
    ...at,
    message: 'This line is a merge conflict marker: a merge was not finished.',
    remedy: 'Keep the side that you want, and delete the lines with <<<<<<<, ======= and >>>>>>>.',
    column: 1,
  };
}

/** The format's own limit. */
export const MAX_POINTER_BYTES = 1024;

export function isLfsPointer(text: string): boolean {
  return text.length < MAX_POINTER_BYTES && /^version https:\/\/(?:git-lfs|hawser)\.github\.com\/spec\/v1\s/.test(text);
}

export function lfsPointer(name: string, at: Location): Diagnostic {
  return {
    message: `${name} is a Git LFS pointer, not the file that it stands for.`,
    remedy: 'Run "git lfs install" and "git lfs pull". In CI, turn on LFS for the checkout.',
    ...at,
  };
}

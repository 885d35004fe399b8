// Knows the names that file managers and sync tools give to copies.
import path from 'node:path';
import type { Diagnostic } from '../base/diagnostics.js';
import type { Reader } from '../disk/reader.js';

const COPY = '(?:copy|kopie|copie|c[oó]pia|kopia|kopi|копия|副本|コピー|복사본)';
const MARKS = [
  // "a copy", "a copy 2", "a - Copy (2)"
  String.raw`(?: -)? ${COPY}(?: \d+| \(\d+\))?`,
  // "a (copy)", "a (3rd copy)", "a (conflicted copy 2024-05-01)"
  String.raw` \((?:[^()]* )?${COPY}(?: [^()]*)?\)`,
  // "a (1)", "a(1)", "a 2"
  String.raw` ?\(\d+\)| \d{1,2}`,
  String.raw`のコピー ?\d*|\.sync-conflict-[\w-]+`,
];
const SUFFIX = new RegExp(String.raw`(?:${MARKS.join('|')})(?=\.)`, 'iu');
const PREFIX = /^Copy (?:\(\d+\) )?of /;

/** A warning, if the file is named like a copy of one beside it. */
export function copyWarning(reader: Reader, file: string): Diagnostic | undefined {
  const original = originalOf(reader, path.dirname(file), path.basename(file));
  if (original === undefined) return undefined;
  return {
    message: `${reader.name(file)} looks like a copy of ${original} beside it, and a scan took it.`,
    remedy: 'Delete it or move it away, or list it in "ignore".',
    kind: 'copy',
    file,
    line: 1,
    column: 1,
  };
}

/** A copy of a copy has several marks. */
function originalOf(reader: Reader, folder: string, name: string): string | undefined {
  const shorter = name.replace(PREFIX.test(name) ? PREFIX : SUFFIX, '');
  if (shorter === name) return undefined;
  return reader.isFile(path.join(folder, shorter)) ? shorter : originalOf(reader, folder, shorter);
}

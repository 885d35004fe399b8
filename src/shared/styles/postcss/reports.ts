// What plugins report: the files that they read, their warnings and their errors.
import path from 'node:path';
import type { Message } from 'postcss';
import { type Diagnostic, type Location, locateLine, messageOf } from '../../base/diagnostics.js';
import { isRecord, isString } from '../../base/guards.js';
import { parseGlob, walk } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';
import { dependOn } from '../../disk/user-modules.js';

export function watchReported(reader: Reader, messages: readonly Message[]): void {
  for (const { type, file, dir, glob } of messages) {
    if (!type.endsWith('dependency')) continue;
    if (isString(file)) dependOn(reader, file);
    if (!isString(dir)) continue;
    const folder = path.resolve(reader.workspace.base, dir);
    const pattern = isString(glob) ? parseGlob(folder, glob) : undefined;
    if (!pattern) dependOn(reader, path.resolve(folder, isString(glob) ? glob : '.'));
    else if (reader.kind(pattern.base) === 'folder') {
      for (const each of walk(reader, pattern.base, pattern))
        if (pattern.matches(each.relative)) reader.watch(each.file);
    }
  }
}

/** `place` takes a line and a column in `code`, the text that PostCSS was given. */
export function describeFailure(
  error: unknown,
  name: string,
  code: string,
  place: (line: number, column: number) => Location,
): Diagnostic {
  const { plugin, reason, input, postcssNode } = isRecord(error) ? error : {};
  const source = isRecord(postcssNode) && isRecord(postcssNode.source) ? postcssNode.source : {};
  const fromNode = isRecord(source.input) &&
    isRecord(source.start) && { ...source.start, ...source.input, source: source.input.css };
  const at: Record<string, unknown> = isRecord(input) ? input : fromNode || {};
  const [line, column] = [Number(at.line), Number(at.column)];
  const who = isString(plugin) ? `The PostCSS plugin ${plugin}` : 'A PostCSS plugin';
  return {
    message: `${who} failed on ${name}: ${isString(reason) ? reason : messageOf(error).split(/\n\s+at /, 1)[0]}`,
    remedy: 'Correct the stylesheet, or the plugin and its options.',
    ...(at.source === code
      ? place(line, column)
      : isString(at.file) && isString(at.source) && locateLine(at.file, at.source, line, column)),
  };
}

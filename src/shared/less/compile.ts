import path from 'node:path';
import { BuildError, type Diagnostic, type Location, locate, locateLine, messageOf } from '../base/diagnostics.js';
import { isRecord, isString } from '../base/guards.js';
import { once, traceMapping } from '../base/libraries.js';
import { resolveTyped } from '../base/paths.js';
import { step } from '../cache/way.js';
import type { Sheet, StyleStep } from '../styles/sheet.js';
import { Draft, throughSources } from '../text/draft.js';
import { KeptComments } from '../text/kept-comments.js';
import { LessFiles } from './files.js';
import { loadLess, optionsOf } from './library.js';

export const compileLess: StyleStep = step(
  ({ less, aliases, keepLicenses, sourcemap }) => ({ less, aliases, keepLicenses, wantsMap: !!sourcemap }),
  async (style, settings, reader) => {
    const entry = style.file;
    const less = loadLess(reader);
    const kept = new KeptComments(settings.keepLicenses);
    const loadPaths = (settings.less.load_paths ?? []).map((folder) => resolveTyped(reader.workspace.base, folder));
    const files = new LessFiles(reader, entry, { loadPaths, aliases: settings.aliases }, kept);
    const { css, map } = await less
      .render(files.text(entry), {
        ...optionsOf(less, settings.less),
        filename: entry,
        plugins: [files],
        // The map also tells which file wrote a URL.
        sourceMap: { sourceMapBasepath: '', disableSourcemapAnnotation: true },
      })
      .catch((error: unknown) => {
        throw files.failure ?? new BuildError([describeError(files, error)]);
      });
    if (files.failure) throw files.failure;
    return {
      ...style,
      ...sheetOf(files, css, map, settings.wantsMap),
      kept,
      dependencies: [...files.sources.values()].filter(({ file }) => file !== entry).map(({ name }) => name),
    };
  },
);

function sheetOf(
  { reader, entry, sources }: LessFiles,
  css: string,
  json: string | undefined,
  wantsMap: boolean,
): Sheet {
  const parsed: { mappings: string; sources: string[] } = json ? JSON.parse(json) : { mappings: '', sources: [] };
  const map = { mappings: parsed.mappings, names: [] };
  const read = parsed.sources.map((name) => sources.get(path.resolve(name)));
  const tracer = once(() => new (traceMapping().TraceMap)({ version: 3, ...map, sources: parsed.sources }));
  const place = (offset: number): Location & { readonly file: string } => {
    const { line = 1, column = 1 } = locate(entry, css, offset);
    const [, index = -1, row = 0, cell = 0] = traceMapping().traceSegment(tracer(), line - 1, column - 1) ?? [];
    const source = read[index];
    return source ? { ...locateLine(source.file, source.text, row + 1, cell + 1), file: source.file } : { file: entry };
  };
  const originals = parsed.sources.map((name, index) => read[index] ?? { name, content: '' });
  return {
    file: entry,
    draft: Draft.from({ code: css, map: wantsMap ? throughSources(reader, map, originals) : undefined }),
    locate: place,
    // The text in `url()` has a mapping of its own, which leads to the variable or the argument that gave it.
    writers: (offset) => [place(css.startsWith('url(', offset) ? offset + 'url('.length : offset).file],
    folders(offset) {
      const line = css.lastIndexOf('\n', offset) + 1;
      const statement = line + Math.max(0, css.slice(line, offset + 1).search(/\S/));
      return [...new Set([place(statement).file, entry].map((file) => path.dirname(file)))];
    },
  };
}

function describeError({ sources, entry }: LessFiles, error: unknown): Diagnostic {
  const { message: given, filename, line, column, type } = isRecord(error) ? error : {};
  const message = isString(given) ? given : messageOf(error);
  const file = isString(filename) && path.isAbsolute(filename) ? path.resolve(filename) : entry;
  const text = sources.get(file)?.text;
  // Less puts the variables after the entry's last line.
  if (file === entry && Number(line) > (text ?? '').split('\n').length)
    return {
      message: `In less.variables: ${message}`,
      remedy: 'Write each value as in Less, with quotes around a string.',
      file,
    };
  const remedy =
    type === 'File'
      ? 'Correct the name, install the package, or add its folder to less.load_paths.'
      : /JavaScript/.test(message)
        ? 'JavaScript in backticks needs "javascript": true in "less", and must be valid.'
        : `Correct the ${text === undefined ? 'plugin' : 'stylesheet'} at this place.`;
  return { message, remedy, ...(line ? locateLine(file, text, Number(line), Number(column ?? 0) + 1) : { file }) };
}

// Runs plugins over a flattened sheet, and keeps the means to tell who wrote each part of the result.
import path from 'node:path';
import type { Input, Result, Root, Source } from 'postcss';
import { answerOf } from '../../base/answers.js';
import { BuildError, messageOf } from '../../base/diagnostics.js';
import { once, postcss } from '../../base/libraries.js';
import { inPackage } from '../../base/paths.js';
import type { Reader } from '../../disk/reader.js';
import { applyEdits } from '../../text/comments.js';
import { Draft } from '../../text/draft.js';
import { askingAuthors, beforeEdits, itemAt, type Origin } from '../origins.js';
import type { Style } from '../sheet.js';
import { Structure } from '../structure.js';
import { mayHoldUrls, urlTokens } from '../urls.js';
import type { Setup } from './config.js';
import { Mask } from './mask.js';
import { foreignAuthor, mapOf, print } from './print.js';
import { describeFailure, watchReported } from './reports.js';

export async function runPlugins(reader: Reader, style: Style, setup: Setup): Promise<Style> {
  const mask = new Mask(style);
  const root = parseMasked(reader, style, mask, setup);
  if (!root) return style;
  const edited = style.draft.edit(mask.edits).finish();
  // Each node's text is compared with this one, which takes no time only if they are the very same string.
  const masked = { ...edited, code: root.source?.input.css ?? edited.code };
  const unmasked = beforeEdits(mask.edits);
  const originOf = (source: Source | undefined): Origin => {
    const offset = source?.start?.offset ?? 0;
    if (source?.input.css === masked.code) return [style, unmasked(offset)];
    const author = source && foreignAuthor(source);
    return author
      ? [author, offset]
      : [{ file: style.file, locate: () => ({ file: style.file }), folders: () => [] }, 0];
  };
  nameInputs(root, (offset) => style.sheetAt?.(unmasked(offset)) ?? style.file);

  const result = await applyPlugins(reader, root, setup, style.file).catch((error: unknown) => {
    const failure = describeFailure(error, reader.name(style.file), masked.code, (line, column) => {
      const lines = masked.code.split('\n', line - 1);
      return style.locate(unmasked(lines.reduce((sum, text) => sum + text.length + 1, column - 1)));
    });
    reader.limitReuse('never');
    if (failure.file) reader.watch(failure.file);
    throw new BuildError([{ file: style.file, ...failure }]);
  });
  for (const { text, plugin, node } of result.warnings()) {
    const [author, offset] = originOf(node?.source);
    const at = author.locate(offset);
    if (!inPackage(reader.name(at.file ?? style.file)))
      reader.warn({ message: `${plugin ?? 'PostCSS'}: ${text}`, ...at });
  }

  const printed = print(result.root, setup.stringify ?? postcss().stringify);
  const edits = mask.unmask(printed.code);
  const asPrinted = beforeEdits(edits);
  const origin = (offset: number): Origin => originOf(itemAt(printed.marks, asPrinted(offset))?.source);
  const authors = askingAuthors(origin);
  const foreign = new Set(
    printed.marks.flatMap(({ source }) => (source?.input.css === masked.code ? [] : (source?.input.file ?? []))),
  );
  for (const file of foreign) reader.watch(file);
  const sites = once(() => urlSites(style.draft.code));
  return {
    ...style,
    ...authors,
    draft: Draft.from({ code: printed.code, map: mapOf(reader, printed, masked) }).edit(edits),
    folders: (offset) => [...new Set([...authors.folders(offset), path.dirname(style.file)])],
    // A plugin may have moved the URL, as out of a variable.
    writers(offset, url) {
      const [author, start] = origin(offset);
      const same = author === style ? (sites().get(url) ?? []) : [];
      const site = same.find(({ statement }) => statement === start) ?? same[0];
      if (!site) return [];
      const known = style.writers?.(site.offset, url) ?? [];
      return known.length > 0 ? known : [style.sheetAt?.(site.offset) ?? style.file];
    },
    dependencies: [
      ...style.dependencies,
      ...[...foreign].filter((file) => file !== style.file).map((file) => reader.name(file)),
    ],
    expected: [...(style.expected ?? []), ...style.kept.idsIn(masked.code)],
  };
}

function parseMasked(reader: Reader, style: Style, mask: Mask, { parse = postcss().parse }: Setup): Root | undefined {
  const attempt = (): Root => {
    const root = parse(applyEdits(style.draft.code, mask.edits), { from: style.file, map: { prev: false } });
    if (root.type !== 'root') throw new Error('The parser does not make a stylesheet.');
    return root;
  };
  try {
    return attempt();
  } catch {
    mask.hideFaults(reader, parse);
  }
  try {
    return attempt();
  } catch (error) {
    reader.warn({
      message: `PostCSS cannot parse this sheet, so no plugin ran on it: ${messageOf(error).replace(/^.*:\d+:\d+: /, '')}`,
      remedy: 'Correct its syntax.',
      file: style.file,
    });
    return undefined;
  }
}

/** Plugins look for files beside a node's input, which for an inlined sheet must be that sheet. */
function nameInputs(root: Root, fileAt: (offset: number) => string): void {
  const inputs = new Map<string, Input>();
  root.walk(({ source }) => {
    const file = source?.start && fileAt(source.start.offset);
    if (!file || file === source.input.file) return;
    const input: Input = inputs.get(file) ?? Object.create(source.input, { file: { value: file, enumerable: true } });
    inputs.set(file, (source.input = input));
  });
}

async function applyPlugins(
  reader: Reader,
  root: Root,
  { plugins, modules = [] }: Setup,
  file: string,
): Promise<Result> {
  // What was reported before a failure must be watched too.
  let started: Result | undefined;
  const witness = { postcssPlugin: 'rulebundle', prepare: (result: Result) => ((started = result), {}) };
  try {
    return await answerOf(
      postcss()([witness, ...plugins])
        .process(root, { from: file, to: file, map: false })
        .async(),
    );
  } finally {
    watchReported(reader, started?.messages ?? []);
    for (const module of modules) module.watch();
  }
}

/** By URL: where it stands, and where its statement starts. */
function urlSites(text: string): Map<string, { statement: number; offset: number }[]> {
  const css = new Structure(text);
  const sites = new Map<string, { statement: number; offset: number }[]>();
  for (const statement of css.statements) {
    for (const index of mayHoldUrls(css, statement) ? urlTokens(css, statement) : []) {
      const list = sites.get(css.value(index)) ?? [];
      list.push({ statement: css.start(statement.first), offset: css.start(index) });
      sites.set(css.value(index), list);
    }
  }
  return sites;
}

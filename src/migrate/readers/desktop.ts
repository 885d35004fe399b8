// What CodeKit and Prepros share: each file has its own settings, and is compiled when it is saved.
import path from 'node:path';
import { parse } from '../../shared/scripts/syntax.js';
import { mayHaveDirectives } from '../../shared/text/directives.js';
import type { Note, Pipeline, Step } from '../description.js';
import type { Project } from '../project.js';
import { siteFiles } from '../site-files.js';
import { below, isFile, keys, LIBRARY, some, textOf, toFile, when } from './files.js';
import { namesAskedBy, stemOf } from './imports.js';

export interface Compiled {
  readonly source: string;
  readonly output: string;
  readonly steps: readonly Step[];
  /** Whether the user chose its output, as opposed to the app's giving it one by default. */
  readonly isChosen: boolean;
  /** Whether it is compiled only on request. */
  readonly isManual?: boolean;
}

const PAGE_SOURCE = /\.(?:kit|pug|jade|haml|slim|turf)$/i;

export function isModule(project: Project, file: string): boolean {
  const text = textOf(project, file);
  return /^\s*import\b/m.test(text) && parse(file, text).program.body.some(({ type }) => type === 'ImportDeclaration');
}

const isPlain = (file: string): boolean => /\.(?:js|css)$/.test(file);

/**
 * The apps list every file, libraries and their own outputs too, but compile only those that are saved. So a file counts
 * if the user chose it, or its output is there or is loaded. Where no outputs are kept, the site's own entries count.
 */
export function pipelinesOf(project: Project, tool: string, all: readonly Compiled[], notes: Note[]): Pipeline[] {
  const present = all.filter(
    ({ source, output }) => source !== output && !/(?:^|\/)(?:node_modules|bower_components)\//.test(output),
  );
  const pages = siteFiles(project)
    .filter((file) => /\.(?:html?|php|twig|liquid)$/.test(file) || PAGE_SOURCE.test(file))
    .map((file) => textOf(project, file));
  const isLoaded = (file: string): boolean =>
    pages.some((text) => ['/', '"', "'"].some((sign) => text.includes(sign + path.posix.basename(file))));
  const outputs = new Set(present.map(({ output }) => output));
  const withOutputs = new Set(
    present.flatMap(({ source, output }) => (isFile(project, output) ? path.extname(source) : [])),
  );
  const asked = new Set(
    present.flatMap(({ source }) =>
      LIBRARY.test(source)
        ? []
        : namesAskedBy(project, source).map((name) => stemOf(below(path.posix.dirname(source), name))),
    ),
  );
  const unused: string[] = [];
  const used = present.filter(({ source, output, isChosen, isManual }) => {
    if (isChosen || isFile(project, output)) return true;
    if (LIBRARY.test(source) || /(?:^|\/)_[^/]*$/.test(source)) return false;
    if (
      isLoaded(output) ||
      (isPlain(source) &&
        !outputs.has(source) &&
        !asked.has(stemOf(source)) &&
        mayHaveDirectives(textOf(project, source)))
    )
      return true;
    if (
      isManual ||
      asked.has(stemOf(source)) ||
      outputs.has(source) ||
      /\.css$|[.-]min\.js$/.test(source) ||
      (isPlain(source) && isLoaded(source))
    )
      return false;
    if (withOutputs.has(path.extname(source))) unused.push(source);
    return !withOutputs.has(path.extname(source));
  });
  if (unused.length > 0)
    notes.push({ kind: 'skipped', text: `${tool} wrote no output for ${some(unused)}, and no page names one.` });
  return used.map(({ source, output, steps }) => {
    const directives = when(mayHaveDirectives(textOf(project, source)), keys({ directives: true }));
    return toFile(tool, [source], [...steps, ...directives], output);
  });
}

export function notePages(tool: string, sources: readonly string[], notes: Note[]): void {
  const pages = sources.filter((source) => PAGE_SOURCE.test(source));
  if (pages.length > 0)
    notes.push({ kind: 'skipped', text: `${tool} also compiles pages, which rulebundle does not: ${some(pages)}.` });
}

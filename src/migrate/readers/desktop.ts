// What CodeKit and Prepros share: each file has its own settings, and is compiled when it is saved.
import path from 'node:path';
import { parse } from '../../shared/scripts/syntax.js';
import { mayHaveDirectives } from '../../shared/text/directives.js';
import type { Note, Pipeline, Step } from '../description.js';
import type { Project } from '../project.js';
import { isFile, keys, LIBRARY, siteFiles, some, textOf, toFile, when } from './files.js';

export interface Compiled {
  readonly source: string;
  readonly output: string;
  readonly steps: readonly Step[];
  /** Whether the user chose its output, as opposed to the app's giving it one by default. */
  readonly isChosen: boolean;
}

export const PAGE_SOURCE = /\.(?:kit|pug|jade|haml|slim|turf)$/i;

export function isModule(project: Project, file: string): boolean {
  const text = textOf(project, file);
  return /^\s*import\b/m.test(text) && parse(file, text).program.body.some(({ type }) => type === 'ImportDeclaration');
}

/**
 * The apps list every file, libraries and their own outputs too, but compile only those that are saved. So a file counts
 * if its output is there, if the user chose one, or if it is the site's own and of no use uncompiled.
 */
export function pipelinesOf(project: Project, tool: string, all: readonly Compiled[], notes: Note[]): Pipeline[] {
  const present = all.filter(({ source, output }) => source !== output && isFile(project, source));
  const pages = siteFiles(project)
    .filter((file) => /\.(?:html?|php|twig|liquid)$/.test(file) || PAGE_SOURCE.test(file))
    .map((file) => textOf(project, file));
  const used = present.filter(({ source, output, isChosen }) => {
    if (/(?:^|\/)(?:node_modules|bower_components)\//.test(output)) return false;
    if (isChosen || isFile(project, output)) return true;
    if (LIBRARY.test(source) || path.posix.basename(source).startsWith('_')) return false;
    const isLoaded = pages.some((text) => text.includes(`/${path.posix.basename(output)}`));
    return isLoaded || (/\.(?:js|css)$/.test(source) ? mayHaveDirectives(textOf(project, source)) : !hasOutputs());
  });
  function hasOutputs(): boolean {
    return present.some(({ source, output }) => !/\.(?:js|css)$/.test(source) && isFile(project, output));
  }
  const unused = present.filter(
    (file) => !used.includes(file) && !LIBRARY.test(file.source) && !/\.(?:js|css)$/.test(file.source),
  );
  if (unused.length > 0)
    notes.push({
      kind: 'skipped',
      text: `${tool} never wrote an output for ${some(unused.map(({ source }) => source))}, and no page names one.`,
    });
  return used.map(({ source, output, steps }) => {
    const directives = when(mayHaveDirectives(textOf(project, source)), keys({ directives: true }));
    return toFile(`${tool}: ${source}`, [source], [...directives, ...steps], output);
  });
}

export function notePages(tool: string, sources: readonly string[], notes: Note[]): void {
  const pages = sources.filter((source) => PAGE_SOURCE.test(source));
  if (pages.length > 0)
    notes.push({ kind: 'skipped', text: `${tool} also compiles pages, which rulebundle does not: ${some(pages)}.` });
}

import path from 'node:path';
import { fail, locate } from '../../base/diagnostics.js';
import { resolveTyped } from '../../base/paths.js';
import { readSource, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { parse, parseOrFail } from '../syntax.js';
import { commentsOnTop } from './tree.js';

/** The files that a source names with `/// <reference path>`. */
export function referencesOf(reader: Reader, { file, text }: Source, missing: 'fail' | 'skip' = 'fail'): string[] {
  if (!text.includes('<reference')) return [];
  return commentsOnTop(text, parse(file, text).comments).flatMap(({ start, end }) => {
    const written = /^\/\/\/\s*<reference\s+(?:[^>]*\s)?path\s*=\s*(["'])(.*?)\1/.exec(text.slice(start, end))?.[2];
    if (written === undefined) return [];
    const target = resolveTyped(path.dirname(file), written);
    const found = ['', '.ts', '.tsx', '.d.ts']
      .map((extension) => target + extension)
      .find((candidate) => reader.isFile(candidate));
    if (found) return [reader.real(found)];
    // Type definitions that were never checked in do not change what runs.
    if (missing === 'skip' || written.endsWith('.d.ts')) return [];
    return fail(
      `The referenced file "${written}" does not exist.`,
      'Correct the path. It starts at this file.',
      locate(file, text, start),
    );
  });
}

export interface FileFacts {
  readonly isModule: boolean;
  /** Workspace names. */
  readonly references: readonly string[];
}

export function inspectTypeScript(reader: Reader, file: string): FileFacts {
  const source = readSource(reader, file);
  const isModule = /\.[cm]ts$/i.test(file) || parseOrFail(file, source.text).module.hasModuleSyntax;
  return { isModule, references: isModule ? [] : referencesOf(reader, source).map((each) => reader.name(each)) };
}

/** An entry after all that it references, in the order of `outFile`. A module among them only lends its types. */
export async function referenceOrder(entry: string, inspect: (name: string) => Promise<FileFacts>): Promise<string[]> {
  const seen = new Set<string>();
  const order: string[] = [];
  const visit = async (name: string): Promise<void> => {
    if (seen.has(name)) return;
    seen.add(name);
    const { isModule, references } = await inspect(name);
    if (isModule) return;
    for (const reference of references) await visit(reference);
    order.push(name);
  };
  await visit(entry);
  return order;
}

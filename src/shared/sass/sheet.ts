import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { TraceMap } from '@jridgewell/trace-mapping';
import { type Location, locate, locateLine } from '../base/diagnostics.js';
import { once, traceMapping } from '../base/libraries.js';
import { Draft, throughSources } from '../text/draft.js';
import type { Sheet } from '../styles/sheet.js';
import type { SassResult } from './run.js';
import { UrlWriters } from './writers.js';

/** The CSS that Sass made, as a sheet that can name the Sass file behind each place. */
export function sheetOf(
  { css, sourceMap, loader, preparer, assets }: SassResult,
  { wantsMap, compressed }: { readonly wantsMap: boolean; readonly compressed: boolean },
): Sheet {
  const { reader, entry } = loader;
  const urls = sourceMap?.sources ?? [];
  const files = urls.map((url) => (url.startsWith('file:') ? fileURLToPath(url) : undefined));
  const map = { mappings: sourceMap?.mappings ?? '', names: [] };
  const sources = urls.map((url, index) => {
    const file = files[index];
    return (
      (file ? loader.sources.get(file) : undefined) ?? {
        name: file ? reader.name(file) : url.slice(0, 200),
        content: loader.virtualSheet(url)?.contents ?? '',
      }
    );
  });

  let tracer: TraceMap | undefined;
  const place = (offset: number): Location & { readonly file: string } => {
    tracer ??= new (traceMapping().TraceMap)({ version: 3, ...map, sources: urls });
    const { line = 1, column = 1 } = locate(entry, css, offset);
    const [, source = -1, row = 0, cell = 0] = traceMapping().traceSegment(tracer, line - 1, column - 1) ?? [];
    const file = files[source];
    return file ? { ...locateLine(file, loader.sources.get(file)?.text, row + 1, cell + 1), file } : { file: entry };
  };
  const writers = once(() => {
    const texts = [...loader.sources].map(([file, { text }]) => [file, preparer.changed.get(file) ?? text] as const);
    return new UrlWriters(new Map(texts), !compressed);
  });
  return {
    file: entry,
    draft: Draft.from({ code: css && `${css}\n`, map: wantsMap ? throughSources(reader, map, sources) : undefined }),
    locate: place,
    folders: (offset) => [...new Set([place(offset).file, entry].map((file) => path.dirname(file)))],
    writers: (offset, url) => writers().of(url, place(offset)),
    finalUrls: assets?.urls,
  };
}

import path from 'node:path';
import { relativePosix } from '../base/paths.js';
import type { PieceMap } from '../text/draft.js';
import type { OutputSpec } from './bundle.js';

export function mapFileOf(
  base: string,
  { configuredFolder }: OutputSpec,
  file: string,
  map: Partial<PieceMap> & Pick<PieceMap, 'sources'>,
): Buffer {
  const sources = map.sources.map((source) =>
    /^[a-z][\w+.-]+:/i.test(source)
      ? source
      : relativePosix(configuredFolder, path.resolve(base, source)).replaceAll(/[%#?]/g, encodeURIComponent),
  );
  const { sourcesContent, names, mappings = '' } = map;
  const chunks: Buffer[] = [Buffer.from(JSON.stringify({ version: 3, file, sources }).slice(0, -1))];
  if (sourcesContent) chunks.push(Buffer.from(',"sourcesContent":['), ...asJsonItems(sourcesContent), Buffer.from(']'));
  chunks.push(
    Buffer.from(`,"names":${JSON.stringify(names)},"mappings":"`),
    Buffer.from(mappings, 'latin1'),
    Buffer.from('"}'),
  );
  return Buffer.concat(chunks);
}

/** Escaping a site's whole text again would be most of a rebuild. This holds the large texts of the latest maps. */
const escaped = new Map<string, Buffer>();
const [LARGE, MOST_ESCAPED] = [20_000, 64];

function asJsonItems(texts: readonly (string | null)[]): Buffer[] {
  const chunks: Buffer[] = [];
  let small = '';
  for (const [index, text] of texts.entries()) {
    small += index > 0 ? ',' : '';
    if (text === null || text.length < LARGE) small += JSON.stringify(text);
    else {
      const bytes = escaped.get(text) ?? Buffer.from(JSON.stringify(text));
      escaped.delete(text);
      escaped.set(text, bytes);
      chunks.push(Buffer.from(small), bytes);
      small = '';
    }
  }
  for (const text of escaped.keys()) if (escaped.size > MOST_ESCAPED) escaped.delete(text);
  return [...chunks, Buffer.from(small)];
}

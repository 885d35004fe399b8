// The prelude stands on lines of its own ahead of the entry. These lines are taken out of all that Sass reports.
import { pathToFileURL } from 'node:url';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { CompileResult } from 'sass';
import { codec } from '../base/libraries.js';
import { countLineBreaks } from '../text/concatenate.js';

type SourceMap = CompileResult['sourceMap'];

export function preludeText(prelude: string | undefined): string {
  return prelude ? `${prelude.replaceAll(/\r\n?/g, '\n')}\n` : '';
}

/** What the prelude itself writes is mapped to nothing. */
export function withoutPrelude(map: SourceMap, entry: string, prelude: string): SourceMap {
  if (!map || !prelude) return map;
  const href = decodeURI(pathToFileURL(entry).href);
  const index = map.sources.findIndex((url) => url.startsWith('file:') && decodeURI(url) === href);
  const count = countLineBreaks(prelude);
  const move = (segment: SourceMapSegment): SourceMapSegment => {
    if (segment.length === 1 || segment[1] !== index) return segment;
    return segment[2] < count ? [segment[0]] : [segment[0], index, segment[2] - count, segment[3]];
  };
  const { decode, encode } = codec();
  return {
    ...map,
    mappings: encode(decode(map.mappings).map((line) => line.map(move))),
    sourcesContent: map.sourcesContent?.map((text, at) => (at === index ? text.slice(prelude.length) : text)),
  };
}

import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf } from '../base/diagnostics.js';
import { traceMapping } from '../base/libraries.js';
import { decodePath } from '../base/paths.js';
import { decode } from '../disk/decode.js';
import type { Reader } from '../disk/reader.js';
import { languageOf } from './comments.js';
import { type PieceMap, throughMapOf } from './piece-map.js';
import { type Source, withoutMapComments } from './read.js';
import { findRegions, withoutSpans } from './regions.js';

const READABLE = /\.(?:[cm]?[jt]sx?|s[ac]ss|css)$/;
const SOURCE = /\.(?:[cm]?[jt]sx?|s[ac]ss|css|less|coffee)$/;

/** From a source's text to its originals, if `replace` or a transform has changed it, or it names a map. Packages often name one that they do not ship. */
export function ownMap(reader: Reader, generated: Source): PieceMap | undefined {
  const { file, name, mapUrl, rewritten } = generated;
  if (rewritten) return throughMapOf(rewritten.map(), name, ownMap(reader, rewritten.original));
  if (!mapUrl || /^(?!data:)(?:[a-z]+:|\/)/i.test(mapUrl)) return undefined;
  const [, encoding, data] = /^data:[^,]*?(;base64)?,(.*)$/s.exec(mapUrl) ?? [];
  const mapFile =
    data === undefined ? path.resolve(path.dirname(file), decodePath(mapUrl.replace(/[?#].*/, ''))) : file;
  if (!reader.isFile(mapFile)) return undefined;
  try {
    const json =
      data === undefined
        ? decode(reader, mapFile)
        : encoding
          ? Buffer.from(data, 'base64').toString()
          : decodePath(data);
    const { AnyMap, encodedMappings } = traceMapping();
    const map = new AnyMap(json, pathToFileURL(mapFile).href);
    const files = map.resolvedSources.map((url) =>
      url.startsWith('file:') ? fileURLToPath(url.replaceAll(/%(?![\da-f]{2})/gi, '%25')) : undefined,
    );
    const content = (source: string | undefined): string | null =>
      source && SOURCE.test(source) && reader.isFile(source) && SOURCE.test(reader.real(source))
        ? decode(reader, source)
        : null;
    const whole = {
      mappings: encodedMappings(map),
      names: map.names,
      sources: files.map((source, index) => (source ? reader.name(source) : (map.resolvedSources[index] ?? ''))),
      sourcesContent: files.map((source, index) => map.sourcesContent?.[index] ?? content(source)),
    };
    return withoutRemoved(whole, generated);
  } catch (error) {
    reader.warn({
      message: `The source map of this file is damaged and was not used: ${messageOf(error)}`,
      remedy: 'Generate it again, or remove the sourceMappingURL comment.',
      file,
    });
    return undefined;
  }
}

/** Takes removed regions out of the texts that a source was made from. */
function withoutRemoved(map: PieceMap, source: Source): PieceMap {
  const originals = map.sources.map((name, index) => publicPart(name, map.sourcesContent[index] ?? null));
  const found = originals.reduce((sum, { regions }) => sum + regions, 0);
  // Where the tags are only in the generated file, nothing tells which part of an original is meant.
  const sourcesContent = originals.map(({ text }) => (found < source.regions.length ? null : text));
  if (found + source.regions.length === 0) return { ...map, sourcesContent };
  const words = new Set([source.text, ...sourcesContent].join(' ').match(/[\p{ID_Continue}$]+/gu));
  return { ...map, sourcesContent, names: map.names.map((name) => (words.has(name) ? name : '')) };
}

export function publicPart(name: string, text: string | null): { text: string | null; regions: number } {
  if (text === null) return { text, regions: 0 };
  const language = READABLE.test(name) ? languageOf(name) : undefined;
  try {
    const regions = findRegions(name, text, language);
    const kept = withoutSpans(text, regions);
    return { text: language ? withoutMapComments(kept, language).text : kept, regions: regions.length };
  } catch {
    // A tag without a partner is no fault of this build, but leaves open where the region ends.
    return { text: null, regions: 1 };
  }
}

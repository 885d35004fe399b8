// The source maps that esbuild is handed. It reads from the disk each source whose text a map leaves out, removed
// regions and all, so no map may leave out a text that has some.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { relativePosix } from '../../shared/base/paths.js';
import { decode } from '../../shared/disk/decode.js';
import type { Reader } from '../../shared/disk/reader.js';
import type { SassResult } from '../../shared/sass/run.js';
import { ownMap } from '../../shared/text/own-map.js';
import { readSource } from '../../shared/text/read.js';

function comment(map: object): string {
  const data = Buffer.from(JSON.stringify(map)).toString('base64');
  return `/*# sourceMappingURL=data:application/json;charset=utf-8;base64,${data} */`;
}

/** A CSS file, whose own map is passed on without removed text. Unless `isCss`, it ends up as a string in a script. */
export function readCss(reader: Reader, file: string, isCss: boolean, wantsMap: boolean): string {
  const source = readSource(reader, file, 'css');
  const { text, regions, mapUrl } = source;
  if (mapUrl === undefined || regions.length > 0) return text;
  if (!isCss) return /^data:/i.test(mapUrl) ? text : decode(reader, file);
  const map = wantsMap && ownMap(reader, source);
  if (!map) return text;
  const sources = map.sources.map((name) =>
    /^[a-z][\w+.-]+:/i.test(name) ? name : relativePosix(path.dirname(file), reader.workspace.resolve(name)),
  );
  const sourcesContent = map.sourcesContent.map((content) => content ?? '');
  return `${text}\n${comment({ version: 3, ...map, sources, sourcesContent })}`;
}

export function compiledMap({ sourceMap, loader }: SassResult, folder: string): string {
  const urls = sourceMap?.sources ?? [];
  const files = urls.map((url) => (url.startsWith('file:') ? fileURLToPath(url) : undefined));
  const sources = files.map((file, index) => (file ? relativePosix(folder, file) : urls[index]));
  const shortened = files.map((file) => {
    const source = loader.sources.get(file ?? '');
    return source && source.regions.length > 0 ? source.text : null;
  });
  const given = sourceMap?.sourcesContent;
  const sourcesContent = given ?? (shortened.some((text) => text !== null) ? shortened : undefined);
  return comment({ ...sourceMap, sourceRoot: undefined, sources, sourcesContent });
}

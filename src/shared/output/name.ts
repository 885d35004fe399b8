// Gives a bundle its name, and its map. The two go together: the map's comment holds the name, and the name's hash the code.
import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { encodePath } from '../base/paths.js';
import { step } from '../cache/way.js';
import type { Bundle, OutputFile, OutputStep } from './bundle.js';
import { mapFileOf } from './map-file.js';

const NEWLINE = 10;

export const name: OutputStep = step(
  ({ hash, sourcemap, sourcesContent }) => ({ hash, sourcemap, sourcesContent }),
  (bundle, { hash, sourcemap, sourcesContent }, { workspace: { base } }) => {
    const { spec, bytes } = bundle;
    const map = sourcesContent ? bundle.map : bundle.map && { ...bundle.map, sourcesContent: undefined };
    const { type, stablePath, origin } = spec;
    const stableName = path.basename(stablePath);
    const isLinked = map !== undefined && sourcemap === true;
    const isInline = sourcemap === 'inline' || sourcemap === 'both';
    const inline = map && isInline && mapFileOf(base, spec, stableName, map).toString('base64');
    const body = inline ? withMapComment(bundle, `data:application/json;charset=utf-8;base64,${inline}`) : bytes;
    const fileName = hash
      ? `${stableName.slice(0, -type.length - 1)}-${nameHash(isLinked ? withMapComment(bundle, '') : body)}.${type}`
      : stableName;
    const contents = isLinked ? withMapComment(bundle, `${encodePath(fileName)}.map`) : body;
    const file = path.join(path.dirname(stablePath), fileName);
    const files: OutputFile[] = [{ path: file, contents, role: 'bundle', origin, stablePath }];
    if (map && sourcemap !== 'inline')
      files.push({ path: `${file}.map`, contents: mapFileOf(base, spec, fileName, map), role: 'map', origin });
    return { ...bundle, bytes: contents, files };
  },
);

function withMapComment({ spec, bytes }: Bundle, url: string): Buffer {
  const comment = spec.type === 'js' ? `//# sourceMappingURL=${url}` : `/*# sourceMappingURL=${url} */`;
  return Buffer.concat([bytes, Buffer.from(`${bytes.at(-1) === NEWLINE ? '' : '\n'}${comment}\n`)]);
}

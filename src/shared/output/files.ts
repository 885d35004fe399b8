// Turns joined code into the files of one output: the bundle, its map and its manifest.
import path from 'node:path';
import type { Config } from '../config/load.js';
import { integrityOf, nameHash } from '../hash.js';
import { encodePath, relativePosix } from '../paths.js';
import type { Encoded } from '../source/concatenate.js';
import type { PieceMap } from '../source/draft.js';
import type { Manifest } from './manifest.js';

export interface OutputFile {
  readonly path: string;
  readonly contents: Buffer;
  /** An intermediate is written among the sources, also under a host. */
  readonly role: 'bundle' | 'map' | 'manifest' | 'asset' | 'intermediate';
  /** What makes it, for messages. */
  readonly origin: string;
  /** For a bundle: its path without the hash. */
  readonly stablePath?: string;
}

export interface OutputSpec extends Pick<Manifest, 'minimized' | 'sources' | 'dependencies' | 'assets'> {
  readonly type: 'js' | 'css';
  readonly stablePath: string;
  /** The folder as the config names it. Maps start there, so that they are the same under every host. */
  readonly configuredFolder: string;
  readonly origin: string;
}

const NEWLINE = 10;

export function outputFiles(
  { base, hash, sourcemap }: Config,
  spec: OutputSpec,
  { bytes, map }: Encoded,
): { files: OutputFile[]; manifest: Manifest } {
  const { type, stablePath, origin } = spec;
  const stableName = path.basename(stablePath);
  const withComment = (url: string): Buffer => {
    const comment = type === 'js' ? `//# sourceMappingURL=${url}` : `/*# sourceMappingURL=${url} */`;
    return Buffer.concat([bytes, Buffer.from(`${bytes.at(-1) === NEWLINE ? '' : '\n'}${comment}\n`)]);
  };
  const serialize = (file: string, whole: PieceMap): Buffer => {
    const sources = whole.sources.map((name) =>
      /^[a-z][\w+.-]+:/i.test(name)
        ? name
        : relativePosix(spec.configuredFolder, path.resolve(base, name)).replaceAll(/[%#?]/g, encodeURIComponent),
    );
    return Buffer.from(
      JSON.stringify({
        version: 3,
        file,
        sources,
        sourcesContent: whole.sourcesContent,
        names: whole.names,
        mappings: whole.mappings,
      }),
    );
  };

  const isLinked = map !== undefined && sourcemap === true;
  const body =
    map && sourcemap === 'inline'
      ? withComment(`data:application/json;charset=utf-8;base64,${serialize(stableName, map).toString('base64')}`)
      : bytes;
  const name = hash
    ? `${stableName.slice(0, -type.length - 1)}-${nameHash(isLinked ? withComment('') : body)}.${type}`
    : stableName;
  const contents = isLinked ? withComment(`${encodePath(name)}.map`) : body;
  const { minimized, sources, dependencies, assets } = spec;
  const manifest: Manifest = {
    version: 1,
    file: name,
    minimized,
    sources,
    dependencies,
    assets,
    bytes: contents.length,
    integrity: integrityOf(contents),
  };

  const file = path.join(path.dirname(stablePath), name);
  const files: OutputFile[] = [
    { path: file, contents, role: 'bundle', origin, stablePath },
    {
      path: `${stablePath}.json`,
      contents: Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`),
      role: 'manifest',
      origin,
    },
  ];
  if (map && sourcemap !== 'inline')
    files.push({ path: `${file}.map`, contents: serialize(name, map), role: 'map', origin });
  return { files, manifest };
}

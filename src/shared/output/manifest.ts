import fs from 'node:fs';
import { isString, parseRecord } from '../base/guards.js';

/** The contents of `bundle.js.json`. */
export interface Manifest {
  readonly version: 1;
  /** The output's name, from the manifest. */
  readonly file: string;
  readonly minimized: boolean;
  /** In bundle order, from the config file. Entries stand here, and their imports in `dependencies`. */
  readonly sources: readonly string[];
  readonly dependencies: readonly string[];
  /** The files that a stylesheet needs beside it, from the manifest. */
  readonly assets: readonly string[];
  readonly bytes: number;
  /** For the `integrity` attribute of a tag. */
  readonly integrity: string;
}

/** What a manifest on disk says about the files beside it. */
export type FoundManifest =
  | (Pick<Manifest, 'file' | 'sources' | 'assets' | 'integrity'> & { readonly ruby?: undefined })
  | { readonly ruby: string };

/** Reads one of our manifests, or one of the Ruby tool's, which has `sources` as one string. */
export function readManifest(file: string): FoundManifest | undefined {
  try {
    const {
      version,
      file: name,
      sources,
      assets,
      integrity,
    } = parseRecord(fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '')) ?? {};
    if (isString(sources)) return { ruby: sources };
    if (version !== 1 || !isString(name) || !isString(integrity) || !Array.isArray(sources) || !Array.isArray(assets))
      return undefined;
    return { file: name, integrity, sources: sources.filter(isString), assets: assets.filter(isString) };
  } catch {
    return undefined;
  }
}

/** Whether the Ruby tool's list has the sources in another order. It names entries by their compiled files. */
export function isOtherOrder(rubySources: string, sources: readonly string[]): boolean {
  const text = rubySources.replaceAll('\\', '/').toLowerCase();
  const indexOf = (name: string): number => {
    for (let at = text.indexOf(name); at !== -1; at = text.indexOf(name, at + 1))
      if (!/[\w.-]/.test(text.charAt(at - 1))) return at;
    return -1;
  };
  const positions = sources.flatMap((source) => {
    const name = source.toLowerCase().replace(/^(?:\.\.\/)+/, '');
    const compiled = name
      .replace(/^.*\//, '')
      .replace(/\.tsx?$/, '.combined.js')
      .replace(/\.(?:s[ac]|le)ss$/, '.css');
    return [name, ...(name.endsWith(compiled) ? [] : [compiled])].map(indexOf).find((at) => at !== -1) ?? [];
  });
  return positions.some((at, index) => at < (positions[index - 1] ?? 0));
}

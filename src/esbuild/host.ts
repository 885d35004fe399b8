import path from 'node:path';
import type { BuildOptions, PluginBuild } from 'esbuild';
import { isString, toArray } from '../shared/base/guards.js';
import type { Host } from '../shared/config/options.js';
import type { Alias } from '../shared/disk/packages.js';
import { commonFolder, realPath, withoutExtension } from '../shared/base/paths.js';
import { expandGlob } from '../shared/disk/glob.js';
import type { Reader } from '../shared/disk/reader.js';

export type Entry = string | { in: string; out: string };

export function entriesOf({ entryPoints = [] }: BuildOptions): Entry[] {
  return Array.isArray(entryPoints)
    ? [...entryPoints]
    : Object.entries(entryPoints).map(([out, file]) => ({ in: file, out }));
}

export function workingFolder({ absWorkingDir }: BuildOptions): string {
  return realPath(absWorkingDir ?? process.cwd());
}

export function hasPlainEntryNames({ entryNames = '[dir]/[name]' }: BuildOptions): boolean {
  return entryNames.replace(/^\.\//, '') === '[dir]/[name]';
}

/** tsup changes the scripts and sheets that esbuild gives it. */
export function rewritesOutputs({ define }: BuildOptions): boolean {
  return define?.TSUP_FORMAT !== undefined;
}

export function aliasesOf(options: BuildOptions): Alias[] {
  return Object.entries(options.alias ?? {}).map(([find, to]) => ({
    find,
    replacement: to.startsWith('.') ? path.resolve(workingFolder(options), to) : to,
  }));
}

export function hostOf({ initialOptions, esbuild }: PluginBuild): Host {
  const options = { ...initialOptions };
  const { outdir, outfile, minify, sourcemap } = options;
  const root = workingFolder(options);
  const folder = outdir ?? (outfile && path.dirname(outfile));
  const outDir = folder === undefined ? undefined : realPath(path.resolve(root, folder));
  const entries = entriesOf(options);
  const filesOf = (reader: Reader, entry: Entry): string[] => {
    const text = isString(entry) ? entry : entry.in;
    return (text.includes('*') ? expandGlob(reader, root, text) : [text]).map((file) => path.resolve(root, file));
  };
  return {
    root,
    outDir,
    tsconfig: options.tsconfig && path.resolve(root, options.tsconfig),
    minify: minify || options.minifyWhitespace,
    mangle: minify || !options.minifyWhitespace || options.minifyIdentifiers === true,
    sourcemap: sourcemap === 'external' ? 'hidden' : sourcemap === 'linked' || (sourcemap ?? false),
    aliases: aliasesOf(options),
    sourcesContent: options.sourcesContent,
    modules: {
      define: options.define,
      target: toArray(options.target ?? []).flatMap((each) => each.split(',')),
      unsupported: Object.entries(options.supported ?? {}).flatMap(([feature, isOn]) => (isOn ? [] : feature)),
      external: [
        ...(options.external ?? [])
          .map((name) => (/^\.\.?\//.test(name) ? path.resolve(root, name) : name))
          .map((name) => new RegExp(`^${name.replaceAll(/[^\w*]/g, '\\$&').replace('*', '.*')}(?:/|$)`)),
        ...(options.packages === 'external' ? [/^(?![./#]|\w:\\)/] : []),
      ],
    },
    esbuild,
    entryPoints: (reader) => [...entries, ...(options.inject ?? [])].flatMap((entry) => filesOf(reader, entry)),
    outputs(reader) {
      if (outfile) return [realPath(path.resolve(root, outfile))];
      if (!outDir || !hasPlainEntryNames(options)) return [];
      const unnamed = entries.filter(isString).flatMap((entry) => filesOf(reader, entry));
      const outbase = options.outbase ? path.resolve(root, options.outbase) : commonFolder(unnamed);
      const named = [
        ...unnamed.map((file) => ({ in: file, out: withoutExtension(path.relative(outbase, file)) })),
        ...entries.flatMap((entry) => (isString(entry) ? [] : entry)),
      ];
      return named.map((entry) => {
        const extension = /\.(?:css|s[ac]ss)$/.test(entry.in) ? '.css' : '.js';
        return path.resolve(outDir, entry.out + (options.outExtension?.[extension] ?? extension));
      });
    },
  };
}

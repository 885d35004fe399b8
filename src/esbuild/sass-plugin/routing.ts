// The options that depend on who imports a file, which only the resolve step knows.
import path from 'node:path';
import type { OnResolveArgs, PluginBuild } from 'esbuild';
import { isRecord, isString } from '../../shared/base/guards.js';
import { picomatch } from '../../shared/base/libraries.js';
import { relativePosix, toPosix } from '../../shared/base/paths.js';
import type { ImportType, SassPluginOptions, TypeCase } from './options.js';

const RESOLVING = Symbol('resolving');

/** Returns a function that gives the type for a load's `pluginData`, or nothing if the file is not ours. */
export function route(
  build: PluginBuild,
  options: SassPluginOptions,
  filter: RegExp,
  base: string,
): (pluginData: unknown) => ImportType | undefined {
  const { type = 'css', exclude, importMapper } = options;
  const isPlain = isString(type) || typeof type === 'function';
  const cases: readonly TypeCase[] = isPlain ? [[type]] : type;
  if (isPlain && !exclude && !importMapper) return () => type;

  build.onResolve({ filter }, async (args) => {
    if (
      args.pluginData === RESOLVING ||
      (typeof exclude === 'function' ? exclude(args) : exclude && args.path.search(exclude) !== -1)
    )
      return undefined;
    const { importer, kind, resolveDir } = args;
    const index = cases.findIndex(([, globs]) => matches(globs, args, base));
    const mapped = importMapper?.(args.path) ?? args.path;
    for (const folder of mapped === args.path ? [resolveDir] : [resolveDir, base]) {
      const found = await build.resolve(mapped, { importer, kind, resolveDir: folder, pluginData: RESOLVING });
      // The suffix keeps one file apart when it is imported as two types.
      if (found.errors.length === 0)
        return { ...found, suffix: index > 0 ? `?${index}` : found.suffix, pluginData: { options, index } };
    }
    return undefined;
  });
  return (data) =>
    isRecord(data) && data.options === options
      ? (cases[Number(data.index)]?.[0] ?? 'css')
      : isPlain && !exclude
        ? type
        : undefined;
}

function matches(globs: TypeCase[1], args: OnResolveArgs, base: string): boolean {
  const [importerGlob, pathGlob] = isString(globs) ? [undefined, globs] : (globs ?? []);
  const test = (glob: string | undefined, written: string, absolute: string): boolean =>
    glob === undefined ||
    [toPosix(written).replace(/^\.\//, ''), relativePosix(base, absolute)].some((name) =>
      picomatch().isMatch(name, glob, { dot: true }),
    );
  return (
    test(importerGlob, args.importer, args.importer) &&
    test(pathGlob, args.path, path.resolve(args.resolveDir, args.path))
  );
}

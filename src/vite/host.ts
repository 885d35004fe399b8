import path from 'node:path';
import type { ResolvedConfig } from 'vite';
import { isRecord, isString, toArray } from '../shared/base/guards.js';
import type { Host } from '../shared/config/options.js';
import { decodePath, isInside, realPath } from '../shared/base/paths.js';
import { freshStat } from '../shared/disk/disk.js';
import { readPage } from '../shared/text/read-page.js';
import { tagsIn } from '../shared/text/html.js';
import type { Reader } from '../shared/disk/reader.js';

export interface ViteHost extends Host {
  readonly outDir: string;
}

/** What the user asked for, which Vite's resolved config does not tell. */
export interface Wishes {
  readonly pages?: boolean;
  target?: string | string[] | false;
}

export function hostOf(config: ResolvedConfig, { pages, target }: Wishes): ViteHost {
  const { root, command } = config;
  const build = config.environments.client?.build ?? config.build;
  const isBuild = command === 'build';
  const given: unknown = build.lib
    ? build.lib.entry
    : (build.rollupOptions.input ?? config.environments.client?.input ?? config.input);
  const inputs = (isRecord(given) ? Object.values(given) : toArray(given ?? 'index.html'))
    .filter(isString)
    .map((file) => path.resolve(root, file));
  const outputs = toArray(build.rollupOptions.output ?? []);
  const outDir = realPath(path.resolve(root, build.outDir));
  const files = inputs.filter((file) => file.endsWith('.html')).map(realPath);
  return {
    root,
    outDir,
    publicDir: config.publicDir ? realPath(config.publicDir) : undefined,
    tsconfig: config.tsconfig ? path.resolve(root, config.tsconfig) : undefined,
    pages:
      pages === false
        ? undefined
        : {
            files,
            isAsked: pages === true,
            rewrites: isBuild,
            folder: build.assetsDir,
            publicDir: config.publicDir || undefined,
          },
    outputs: (reader) =>
      files
        .filter((file) => isBuild && reader.isFile(file))
        .map((file) => path.join(outDir, path.relative(realPath(root), file))),
    // Astro turns minimizing off for the build in which it renders its pages.
    minify: isBuild && (build.minify !== false || isAstroPageBuild(config)),
    sourcemap: isBuild && build.sourcemap,
    // Vite's own aliases lead into its client.
    aliases: config.resolve.alias
      .filter(({ find }) => !String(find).includes('@vite'))
      .map(({ find, replacement }) => {
        // As in Vite, a path may start at the root.
        const inRoot = path.join(root, replacement);
        return {
          find,
          replacement:
            replacement.startsWith('/') && !isInside(root, replacement) && freshStat(inRoot) ? inRoot : replacement,
        };
      }),
    sourcesContent: !outputs.some((output) => output.sourcemapExcludeSources),
    modules: {
      define: definesOf(config),
      target:
        isBuild && target ? toArray(target).filter((each) => each !== 'modules' && !each.startsWith('baseline')) : [],
      external: toArray(build.rollupOptions.external ?? []).map((test) =>
        typeof test === 'function' ? (id: string, from: string): unknown => test(id, from, false) : test,
      ),
      globals: outputs.find((output) => output.globals)?.globals,
    },
    entryPoints: (reader) => [
      ...toArray(config.configFile),
      ...config.configFileDependencies,
      ...inputs.flatMap((file) => (file.endsWith('.html') ? modulesOf(reader, root, file) : file)),
    ],
  };
}

/** Astro has no client build unless a page has a script. A static site's server build writes to the same folder. */
export function isAstroPageBuild({ plugins, build }: ResolvedConfig): boolean {
  return !!build.ssr && plugins.some(({ name }) => name === 'astro:build') && path.basename(build.outDir) !== 'server';
}

function definesOf({ define, env, environments }: ResolvedConfig): Record<string, string> {
  const own = Object.entries({ ...define, ...environments.client?.define });
  const all = { ...env, SSR: false };
  return Object.fromEntries([
    ['import.meta.env', JSON.stringify(all)],
    ['import.meta.hot', 'undefined'],
    ...Object.entries(all).flatMap(([name, value]) =>
      /^\w+$/.test(name) ? [[`import.meta.env.${name}`, JSON.stringify(value)]] : [],
    ),
    ...own.map(([name, value]) => [name, isString(value) ? value : (JSON.stringify(value) ?? 'undefined')]),
  ]);
}

function modulesOf(reader: Reader, root: string, page: string): string[] {
  const html = reader.isFile(page) ? readPage(reader, page).text : '';
  const urls = /module/i.test(html) ? tagsIn(html).filter(({ kind }) => kind === 'module') : [];
  return urls.map(({ url }) =>
    path.join(url.startsWith('/') ? root : path.dirname(page), decodePath(url.replace(/[?#].*/s, ''))),
  );
}

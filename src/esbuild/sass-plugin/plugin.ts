import path from 'node:path';
import type { OnLoadResult, Plugin } from 'esbuild';
import { Jobs, type Outcome } from '../../shared/cache/jobs.js';
import { type Diagnostic, withFullPaths } from '../../shared/base/diagnostics.js';
import { foldAlike } from '../../shared/base/fold.js';
import { isCallable, isRecord } from '../../shared/base/guards.js';
import { digest } from '../../shared/base/hash.js';
import { once } from '../../shared/base/libraries.js';
import { realPath } from '../../shared/base/paths.js';
import { foldDeprecations } from '../../shared/sass/deprecations.js';
import { SassService } from '../../shared/sass/service.js';
import { Disk } from '../../shared/disk/disk.js';
import { Workspace } from '../../shared/disk/workspace.js';
import { Snapshot } from '../../shared/disk/snapshot.js';
import { Trigger } from '../../shared/watch/trigger.js';
import { aliasesOf, workingFolder } from '../host.js';
import { toMessages } from '../messages.js';
import { watchList } from '../watch-list.js';
import { type SassPluginOptions, sassSettingsOf } from './options.js';
import { CHUNK, render } from './render.js';
import { route } from './routing.js';
import { AS_WRITTEN } from './urls.js';

const SECOND_LOOK_MS = 100;

function isOutcome(value: unknown): value is Outcome<unknown> {
  return isRecord(value) && isRecord(value.inputs) && 'reuse' in value;
}

/** Options in a form for a key. Code counts by its text, since a shared `cache` outlives the functions of one call. */
function describeCode(value: unknown, depth = 0): unknown {
  if (isCallable(value) || value instanceof RegExp) return String(value);
  if (Array.isArray(value)) return value.map((item) => describeCode(item, depth + 1));
  if (!isRecord(value)) return value;
  return depth > 5 ? '' : Object.entries(value).map(([key, item]) => [key, describeCode(item, depth + 1)]);
}

/**
 * What to watch for a stylesheet, except what this build has `named` already: stylesheets share most of their
 * inputs, and esbuild reads a path each time that it is named. The loaded file it watches by itself.
 */
function newInputs(
  workspace: Workspace,
  file: string,
  { inputs, reuse }: Outcome<unknown>,
  named: Set<string>,
  trigger: Trigger,
): Pick<OnLoadResult, 'watchFiles' | 'watchDirs'> {
  const isNew = (name: string): boolean => named.size < named.add(name).size;
  const self = `f${workspace.name(file)}`;
  const keys = Object.keys(inputs).filter((key) => key !== self && isNew(key));
  if (keys.length === 0 && named.has(trigger.file)) return {};
  const own = new Snapshot();
  own.add(workspace, { inputs: Object.fromEntries(keys.map((key) => [key, inputs[key] ?? ''])), reuse });
  const { watchFiles, watchDirs } = watchList([own], trigger);
  return { watchFiles: watchFiles.filter(isNew), watchDirs: watchDirs.filter(isNew) };
}

/** Lets scripts import Sass. It takes the options of esbuild-sass-plugin. */
export function sassPlugin(options: SassPluginOptions = {}): Plugin {
  const cache =
    options.cache === false ? undefined : options.cache instanceof Map ? options.cache : new Map<string, unknown>();
  return {
    name: 'sass-plugin',
    setup(build) {
      const { initialOptions } = build;
      const base = realPath(path.resolve(workingFolder(initialOptions), options.basedir ?? '.'));
      const filter = options.filter ?? /\.(s[ac]ss|css)$/;
      const cwd = process.cwd();
      const renderer = {
        options,
        sass: once(() => sassSettingsOf(options, base, cwd)),
        modulesFrom: options.loadPaths ? undefined : realPath(workingFolder(initialOptions)),
        service: new SassService(),
        aliases: aliasesOf(initialOptions),
        sourceMap: options.sourceMap ?? Boolean(initialOptions.sourcemap),
        loaded: Object.keys(initialOptions.loader ?? {}),
      };
      const settings = digest(
        JSON.stringify([
          base,
          cwd,
          renderer.modulesFrom,
          renderer.aliases,
          renderer.sourceMap,
          renderer.loaded,
          describeCode({ ...options, cache: undefined }),
        ]),
      );
      const trigger = new Trigger();
      const earlier = (key: string): Outcome<unknown> | undefined => [cache?.get(key)].find(isOutcome);
      const begin = (
        disk: Disk,
      ): { jobs: Jobs; seen: Snapshot; named: Set<string>; deprecations: Map<string, Diagnostic[]> } => {
        const workspace = new Workspace(disk, base);
        const seen = new Snapshot();
        return {
          seen,
          named: new Set(),
          deprecations: new Map(),
          jobs: new Jobs(workspace, earlier, (_, outcome) => seen.add(workspace, outcome)),
        };
      };
      let current = begin(new Disk());
      build.onStart(() => void (current = begin(new Disk(current.jobs.workspace.disk.hashes))));

      build.onResolve({ filter: new RegExp(`^${AS_WRITTEN}`) }, ({ path: url }) => ({
        path: url.slice(AS_WRITTEN.length),
        external: true,
      }));
      if (options.cssImports) {
        build.onResolve({ filter: /^~.*\.css$/ }, ({ path: url, importer, resolveDir, kind }) =>
          build.resolve(url.slice(1), { importer, resolveDir, kind }),
        );
      }
      if (options.transform) {
        build.onResolve({ filter: new RegExp(`^${CHUNK}`) }, ({ path: name, pluginData, resolveDir }) => ({
          path: name.slice(CHUNK.length),
          namespace: 'css-module',
          pluginData: { contents: pluginData, resolveDir },
        }));
        build.onLoad({ filter: /./, namespace: 'css-module' }, ({ pluginData }) => ({ ...pluginData, loader: 'css' }));
      }
      const typeOf = route(build, options, filter, base);

      build.onLoad({ filter, namespace: 'file' }, async ({ path: file, pluginData }) => {
        const type = typeOf(pluginData);
        if (!type) return undefined;
        const { jobs, named, deprecations } = current;
        const key = `${file} ${String(type)} ${settings}`;
        const outcome = await jobs.run(key, file, (reader) => render(reader, renderer, file, type));
        cache?.set(key, outcome);
        const { value, errors } = outcome;
        const warnings = outcome.warnings.filter(({ deprecation }) => deprecation === undefined);
        deprecations.set(
          key,
          outcome.warnings.filter(({ deprecation }) => deprecation !== undefined),
        );
        const result: OnLoadResult = { ...value, ...newInputs(jobs.workspace, file, outcome, named, trigger) };
        // Even an empty list costs time on its way to esbuild.
        if (errors.length > 0) result.errors = [...toMessages(withFullPaths(base, errors)), ...(value?.errors ?? [])];
        if (warnings.length > 0)
          result.warnings = [
            ...toMessages(foldAlike(base, withFullPaths(base, warnings), () => renderer.sass().settings.verbose)),
            ...(value?.warnings ?? []),
          ];
        return result;
      });

      // esbuild looks at a watched file after we have read it, and would miss an edit in between.
      let secondLook: NodeJS.Timeout | undefined;
      build.onEnd(() => {
        const { seen, deprecations } = current;
        clearTimeout(secondLook);
        secondLook = setTimeout(
          () => seen === current.seen && !seen.isCurrent() && trigger.pull(),
          SECOND_LOOK_MS,
        ).unref();
        // Files load in any order, and the first place of a deprecation should not depend on that.
        const all = [...deprecations.keys()].toSorted().flatMap((key) => deprecations.get(key) ?? []);
        return all.length > 0 ? { warnings: toMessages(foldDeprecations(withFullPaths(base, all))) } : undefined;
      });
      build.onDispose(() => {
        clearTimeout(secondLook);
        trigger.remove();
        void renderer.service.stop();
      });
    },
  };
}

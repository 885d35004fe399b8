import path from 'node:path';
import type { Plugin } from 'esbuild';
import { Jobs, type Outcome } from '../../shared/cache/jobs.js';
import type { Diagnostic } from '../../shared/diagnostics.js';
import { isRecord } from '../../shared/guards.js';
import { digest } from '../../shared/hash.js';
import { once } from '../../shared/libraries.js';
import { realPath } from '../../shared/paths.js';
import { describeCode } from '../../shared/sass/compile.js';
import { SassService } from '../../shared/sass/service.js';
import { Disk } from '../../shared/source/disk.js';
import { Workspace } from '../../shared/source/workspace.js';
import { Snapshot } from '../../shared/watch/snapshot.js';
import { Trigger } from '../../shared/watch/trigger.js';
import { aliasesOf, workingFolder } from '../host.js';
import { toMessages } from '../messages.js';
import { watchList } from '../watch-list.js';
import { type SassPluginOptions, sassSettingsOf } from './options.js';
import { CHUNK, render } from './render.js';
import { route } from './routing.js';

const SECOND_LOOK_MS = 100;

function isOutcome(value: unknown): value is Outcome<unknown> {
  return isRecord(value) && isRecord(value.inputs) && 'reuse' in value;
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
      const renderer = {
        options,
        sass: once(() => sassSettingsOf(options, base)),
        service: new SassService(),
        aliases: aliasesOf(initialOptions),
        sourceMap: options.sourceMap ?? Boolean(initialOptions.sourcemap),
      };
      const settings = digest(
        JSON.stringify([base, renderer.aliases, renderer.sourceMap, describeCode({ ...options, cache: undefined })]),
      );
      const trigger = new Trigger();
      const earlier = (key: string): Outcome<unknown> | undefined => [cache?.get(key)].find(isOutcome);
      const begin = (disk: Disk): { jobs: Jobs; seen: Snapshot; named: Set<string> } => {
        const workspace = new Workspace(disk, base);
        const seen = new Snapshot();
        return { seen, named: new Set(), jobs: new Jobs(workspace, earlier, (inputs) => seen.add(workspace, inputs)) };
      };
      let current = begin(new Disk());
      build.onStart(() => void (current = begin(new Disk(current.jobs.workspace.disk.hashes))));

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
        const { jobs, named } = current;
        const isNew = (name: string): boolean => named.size < named.add(name).size;
        const key = `${file} ${String(type)} ${settings}`;
        const outcome = await jobs.run(key, file, (reader) => render(reader, renderer, file, type));
        cache?.set(key, outcome);
        // Stylesheets share most of their inputs, and esbuild reads a path each time that it is named.
        // The loaded file it watches by itself.
        const self = `f${jobs.workspace.name(file)}`;
        const inputs = Object.entries(outcome.inputs).filter(([input]) => input !== self && isNew(input));
        const own = new Snapshot();
        if (inputs.length > 0) own.add(jobs.workspace, Object.fromEntries(inputs));
        const { watchFiles, watchDirs } = watchList([own], trigger);
        const messages = (diagnostics: readonly Diagnostic[]): ReturnType<typeof toMessages> =>
          toMessages(diagnostics.map((each) => ({ ...each, file: each.file && path.resolve(base, each.file) })));
        const { value } = outcome;
        return {
          ...value,
          watchFiles: watchFiles.filter(isNew),
          watchDirs: watchDirs.filter(isNew),
          errors: [...messages(outcome.errors), ...(value?.errors ?? [])],
          warnings: [...messages(outcome.warnings), ...(value?.warnings ?? [])],
        };
      });

      // esbuild looks at a watched file after we have read it, and would miss an edit in between.
      let secondLook: NodeJS.Timeout | undefined;
      build.onEnd(() => {
        const { seen } = current;
        clearTimeout(secondLook);
        secondLook = setTimeout(
          () => seen === current.seen && !seen.isCurrent() && trigger.pull(),
          SECOND_LOOK_MS,
        ).unref();
      });
      build.onDispose(() => {
        clearTimeout(secondLook);
        trigger.remove();
        void renderer.service.stop();
      });
    },
  };
}

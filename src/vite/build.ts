import fs from 'node:fs';
import path from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { type Build, withTypes } from '../shared/output/build.js';
import { Bundler } from '../shared/bundler.js';
import { isString, toArray } from '../shared/base/guards.js';
import type { Options } from '../shared/config/options.js';
import { isInside, realPath, relativePosix } from '../shared/base/paths.js';
import { freshStat } from '../shared/disk/disk.js';
import { decodePage, type PageText } from '../shared/text/read-page.js';
import { finishCheck, replacements } from '../shared/watch/session.js';
import { BuildWatch } from './build-watch.js';
import { hostOf, isAstroPageBuild, type Wishes } from './host.js';
import { pageFiles, type PageSource } from './html.js';
import { describe, toViteError } from './messages.js';

/** Stands in for the `index.html` that a server-rendered site does not have. */
const NO_INPUT = '\0rulebundle:no-input';

interface State {
  readonly config: ResolvedConfig;
  readonly outDir: string;
  readonly bundler: Bundler;
  readonly watch: BuildWatch;
  build?: Build;
}

export function buildPlugin(options: Options, wishes: Wishes): { plugins: Plugin[]; page: () => PageSource } {
  let state: State | undefined;
  const use = (): State => {
    if (!state) throw new Error('Vite has not resolved its config yet.');
    return state;
  };
  const plugin: Plugin = {
    name: 'rulebundle:build',
    apply: 'build',
    applyToEnvironment: (environment) =>
      environment.config.consumer === 'client' || isAstroPageBuild(environment.getTopLevelConfig()),

    config: {
      // Other plugins may set it too.
      order: 'post',
      handler(given) {
        wishes.target = given.environments?.client?.build?.target ?? given.build?.target;
      },
    },

    configResolved(config) {
      const host = hostOf(config, wishes);
      state = { config, outDir: host.outDir, bundler: new Bundler(options, host), watch: new BuildWatch(host.outDir) };
    },

    options(input) {
      const page = path.resolve(use().config.root, 'index.html');
      const given = toArray<unknown>(input.input);
      return given.length === 1 && isString(given[0]) && path.resolve(given[0]) === page && !fs.existsSync(page)
        ? { ...input, input: NO_INPUT }
        : undefined;
    },
    resolveId: { filter: { id: /rulebundle:no-input$/ }, handler: (id) => (id === NO_INPUT ? id : undefined) },
    // An empty chunk would cause a warning.
    load: {
      filter: { id: /rulebundle:no-input$|\.html$/ },
      handler: (id) => (id === NO_INPUT ? 'console.log()' : pageOf(use(), path.resolve(id))?.text),
    },

    async buildStart() {
      const { bundler, watch, config } = use();
      const { watchMode } = this.meta;
      watch.pause();
      const started = await bundler.build();
      const build = watchMode ? started : await withTypes(started);
      use().build = build;
      if (watchMode) {
        for (const file of watch.paths(build.snapshot)) this.addWatchFile(file);
        void reportTypes(use(), build);
      }
      for (const warning of build.warnings) this.warn(describe(warning, config.root));
      const keeper = build.rules.find(({ rule }) => rule.settings.keepHashed > 0)?.rule;
      if (keeper && (config.build.emptyOutDir ?? isInside(config.root, use().outDir)))
        this.warn(
          `${keeper.key} has "keep_hashed", but Vite empties its output folder first. Set build.emptyOutDir to false.`,
        );
      if (build.errors.length === 0) return;
      if (watchMode) watch.guard(build.snapshot);
      else await bundler.dispose();
      const error = toViteError(build.errors, config.root);
      this.error(Object.assign(new Error(error.message), error));
    },

    buildEnd() {
      const { build, watch } = use();
      if (build && this.meta.watchMode) watch.guard(build.snapshot);
    },

    generateBundle: {
      order: 'pre',
      handler(_, bundle, isWrite) {
        const { build, bundler, outDir, config } = use();
        // What Vite has just copied from its public folder is still there.
        const isPublic = (file: string): boolean =>
          !!config.publicDir && !!freshStat(path.join(config.publicDir, path.relative(outDir, file)));
        const files = build?.files.filter((file) => !isPublic(file.path)) ?? [];
        const errors = (build && isWrite && bundler.publisher?.clearWay({ ...build, files })) || [];
        if (errors.length > 0) this.error(toViteError(errors, config.root));
        for (const [name, chunk] of Object.entries(bundle)) {
          if (chunk.type !== 'chunk' || chunk.facadeModuleId !== NO_INPUT) continue;
          delete bundle[name];
          delete bundle[`${name}.map`];
        }
        for (const { path: file, contents, role, stablePath, origin } of build?.files ?? []) {
          if (role === 'intermediate') continue;
          const fileName = relativePosix(outDir, file);
          if (fileName in bundle)
            this.error(
              toViteError(
                [
                  {
                    message: `Vite's own build and ${origin} both write ${fileName}.`,
                    remedy: 'Give the rule another "out" or "name".',
                  },
                ],
                config.root,
              ),
            );
          // Only an asset with these names gets into Vite's manifest.
          const names = stablePath
            ? { name: path.basename(stablePath), originalFileName: relativePosix(outDir, stablePath) }
            : {};
          this.emitFile({ type: 'asset', fileName, source: contents, ...names });
        }
      },
    },

    async writeBundle() {
      const { build, bundler, config } = use();
      const errors = (build && bundler.publisher?.write(build, ({ role }) => role !== 'intermediate')) ?? [];
      if (errors.length > 0) this.error(toViteError(errors, config.root));
      const problems =
        (build && !this.meta.watchMode && bundler.publisher?.writeDeclarations(build, await build.types)) || [];
      for (const problem of [...problems, ...replacements(bundler)]) this.warn(describe(problem, config.root));
    },

    async closeBundle() {
      if (!this.meta.watchMode) await use().bundler.dispose();
    },

    async closeWatcher() {
      use().watch.close();
      await use().bundler.dispose();
    },
  };
  return {
    plugins: [plugin, encodingPlugin(use)],
    page: () => ({
      base: use().config.base,
      renderUrl: use().config.experimental.renderBuiltUrl,
      files: pageFiles(use().build ?? { files: [], outputs: [] }, use().outDir, true),
    }),
  };
}

function pageOf({ build }: State, file: string): PageText | undefined {
  const bytes = build?.hostPages?.get(file);
  return bytes && decodePage(bytes, build?.config?.encoding);
}

/** Vite writes every page as UTF-8, whatever the page says of itself. */
function encodingPlugin(use: () => State): Plugin {
  return {
    name: 'rulebundle:encode-pages',
    apply: 'build',
    applyToEnvironment: ({ config }) => config.consumer === 'client',
    generateBundle: {
      order: 'post',
      handler(_, bundle) {
        for (const asset of Object.values(bundle)) {
          if (asset.type !== 'asset' || !isString(asset.source) || !asset.fileName.endsWith('.html')) continue;
          const bytes = pageOf(use(), realPath(path.resolve(use().config.root, asset.fileName)))?.encode(asset.source);
          if (bytes && bytes.toString() !== asset.source) asset.source = bytes;
        }
      },
    },
  };
}

async function reportTypes({ bundler, config }: State, build: Build): Promise<void> {
  const check = await build.types;
  for (const error of check?.errors ?? []) config.logger.error(`[rulebundle] ${describe(error, config.root)}`);
  for (const warning of check ? finishCheck(bundler, build, check) : [])
    config.logger.warn(`[rulebundle] ${describe(warning, config.root)}`);
}

// Builds the project again with other settings, to measure what the build itself does not show.
import type { Diagnostic } from '../../shared/base/diagnostics.js';
import { Bundler } from '../../shared/bundler.js';
import type { Config } from '../../shared/config/load.js';
import type { Options } from '../../shared/config/options.js';
import type { Settings } from '../../shared/config/settings.js';
import type { Build } from '../../shared/output/build.js';

export interface Variant {
  /** Missing where it is not needed, or failed. */
  readonly build?: Build;
  readonly warnings: readonly Diagnostic[];
}

/** Source maps tell which file of an import chain wrote what. */
export async function withMaps(build: Build, options: Options): Promise<Variant> {
  const lacksMaps = build.outputs.some(
    ({ rule, units }) => !rule.settings.sourcemap && units.some(({ dependencies }) => dependencies?.length),
  );
  return lacksMaps ? vary(options, {}, 'Import chains could not be looked into') : { build, warnings: [] };
}

export async function minimized(build: Build, options: Options): Promise<Variant> {
  return build.outputs.every(({ rule }) => rule.settings.minimize)
    ? { warnings: [] }
    : vary(options, { minimize: true }, 'Minimized sizes could not be measured');
}

async function vary(options: Options, change: Partial<Settings>, failure: string): Promise<Variant> {
  const changed = (settings: Settings): Settings => ({
    ...settings,
    sourcemap: settings.sourcemap || 'hidden',
    precompress: [],
    ...change,
  });
  const adjust = (config: Config): Config => ({
    ...config,
    typecheck: false,
    rules: config.rules.map(({ settings, pages, ...rule }) => ({
      ...rule,
      settings: changed(settings),
      pages: pages && { ...pages, runs: changed(pages.runs), blocks: changed(pages.blocks) },
    })),
  });
  // These pieces must not push those of real builds out of the cache.
  const bundler = new Bundler({ ...options, cache: false }, {}, adjust);
  const build = await bundler.build();
  await bundler.dispose();
  const [error] = build.errors;
  return error ? { warnings: [{ ...error, message: `${failure}: ${error.message}` }] } : { build, warnings: [] };
}

// The scripts that webpack builds for Mix.
import path from 'node:path';
import { isString, toArray } from '../../../shared/base/guards.js';
import type { Pipeline, Step } from '../../description.js';
import { majorOf, recordOf, textsIn } from '../../plugins/arguments.js';
import type { Webpack } from '../../plugins/effect.js';
import { EMPTY_CHUNK, newEntry, type Provided, providedIn } from '../new-entry.js';
import { into } from './paths.js';
import type { Settings } from './settings.js';

const { posix } = path;

function providedBy(mix: Settings): Provided[] {
  const loaded = mix.argsOf('autoload').flatMap(([given]) => Object.entries(recordOf(given)));
  const plugins = mix.argsOf('webpackConfig').flatMap(([config]) => toArray(recordOf(config).plugins ?? []));
  return [
    ...loaded.flatMap(([name, variables]) => textsIn(variables).map((variable) => [variable, name] as const)),
    ...plugins.flatMap(providedIn),
  ];
}

/** Until version 6, Mix was always ready for Vue. Until version 4, a component was a CommonJS module. */
function vueOf(mix: Settings): Webpack {
  const major = majorOf(mix.project, 'laravel-mix') ?? 6;
  const [call] = mix.argsOf('vue', 'vue3');
  if (major >= 6 && !call) return {};
  const { runtimeOnly, globalStyles = mix.options.globalVueStyles } = recordOf(call?.[0]);
  const [styles] = textsIn([globalStyles, recordOf(globalStyles).scss]);
  return {
    vue: { isCommonJs: major < 4, globalStyles: styles && mix.tidy(styles) },
    vueBuild: runtimeOnly ? undefined : major >= 6 || mix.argsOf('ts').length > 0 ? 'esm' : 'common',
  };
}

/** One chain for all sources of an output. A new entry joins several, and sets what `autoload` provided. */
export function chainOf(mix: Settings, file: string, sources: readonly string[]): Pick<Pipeline, 'sources' | 'steps'> {
  const { project, aliases } = mix;
  const provided = providedBy(mix);
  const isReact = mix.argsOf('react').length > 0;
  const automatic = (majorOf(project, 'laravel-mix') ?? 6) >= 6 && (majorOf(project, 'react') ?? 17) >= 17;
  const steps: Step[] = [
    ...(isReact ? [{ plugin: 'jsx', args: [automatic ? { jsx: 'automatic' } : {}] }] : []),
    ...(mix.argsOf('preact').length > 0 ? [{ plugin: 'jsx', args: [{ jsxFactory: 'h' }] }] : []),
    ...(sources.some((source) => source.endsWith('.coffee')) ? [{ plugin: 'coffee', args: [{ bare: true }] }] : []),
    ...(Object.keys(aliases).length > 0 ? [{ plugin: 'aliases', args: [aliases] }] : []),
    { plugin: 'module' },
    { plugin: 'style-loader' },
    { plugin: 'webpack-imports', args: [{ ...vueOf(mix), hasMixVariables: true }] },
    ...mix.argsOf('webpackConfig').flatMap(([config]) => {
      const { externals } = recordOf(config);
      return externals ? { plugin: 'externals', args: [externals] } : [];
    }),
  ];
  if (provided.length === 0 && sources.length === 1) return { sources, steps };
  const modules = sources.map((source) => `./${source}`);
  return { sources: [], steps: [newEntry(posix.relative(mix.publicPath, file), modules, provided), ...steps] };
}

/** The chunks of `extract` lie beside the last entry. */
export function chunksOf(mix: Settings, folder: string): Pipeline[] {
  const vendors = mix.argsOf('extract', 'extractVendors').map(([first, second]) => {
    const [to] = textsIn([second, recordOf(first).to, isString(first) && first.endsWith('.js') && first]);
    return to ? mix.inPublic(to.replace(/(?:\.js)?$/, '.js')) : posix.join(folder, 'vendor.js');
  });
  const [runtime] = textsIn(mix.options.runtimeChunkPath);
  const manifest = posix.join(runtime ? mix.inPublic(runtime) : folder, 'manifest.js');
  return Array.from(new Set(vendors.length > 0 ? [manifest, ...vendors] : []), (file) => ({
    name: 'mix.extract()',
    sources: [],
    ...into(file, [EMPTY_CHUNK], mix.minify(file)),
  }));
}

// The scripts that webpack builds for Mix.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import type { Pipeline, Step } from '../../description.js';
import { majorOf, recordOf, textsIn } from '../../plugins/arguments.js';
import { into } from './paths.js';
import type { Settings } from './settings.js';

const { posix } = path;
const quoted = (text: string): string => JSON.stringify(text);

/** One chain for all sources of an output. A new entry joins several, and sets what `autoload` provided. */
export function chainOf(mix: Settings, file: string, sources: readonly string[]): Pick<Pipeline, 'sources' | 'steps'> {
  const { project, aliases } = mix;
  const provided = mix.argsOf('autoload').flatMap(([given]) => Object.entries(recordOf(given)));
  const isReact = mix.argsOf('react').length > 0;
  const automatic = (majorOf(project, 'laravel-mix') ?? 6) >= 6 && (majorOf(project, 'react') ?? 17) >= 17;
  const steps: Step[] = [
    ...(isReact ? [{ plugin: 'jsx', args: [automatic ? { jsx: 'automatic' } : {}] }] : []),
    ...(mix.argsOf('preact').length > 0 ? [{ plugin: 'jsx', args: [{ jsxFactory: 'h' }] }] : []),
    ...(sources.some((source) => source.endsWith('.coffee')) ? [{ plugin: 'coffee', args: [{ bare: true }] }] : []),
    ...(Object.keys(aliases).length > 0 ? [{ plugin: 'aliases', args: [aliases] }] : []),
    { plugin: 'module' },
    { plugin: 'style-loader' },
    ...mix.argsOf('webpackConfig').flatMap(([config]) => {
      const { externals } = recordOf(config);
      return externals ? { plugin: 'externals', args: [externals] } : [];
    }),
  ];
  if (provided.length === 0 && sources.length === 1) return { sources, steps };
  const globals = provided.flatMap(([name, variables]) =>
    textsIn(variables).map(
      (variable) => `window[${quoted(variable.replace(/^window\./, ''))}] ||= take(require(${quoted(name)}));`,
    ),
  );
  const lines = [
    `// The entry of ${quoted(file)}.`,
    ...(globals.length > 0 ? ['const take = (module) => (module.__esModule && module.default) || module;'] : []),
    ...new Set(globals),
    ...sources.map((source) => `require(${quoted(`./${source}`)});`),
  ];
  const name = `rulebundle.${posix.relative(mix.publicPath, file).replaceAll(/[^\w.-]/g, '-')}`;
  return { sources: [], steps: [{ plugin: 'new-source', args: [name, `${lines.join('\n')}\n`] }, ...steps] };
}

const EMPTY = [
  'rulebundle.empty.js',
  '// Pages still load the chunks of mix.extract(). Their code is now in the entries.\n',
];

/** Pages load the chunks of `extract`, so those files must exist. They lie beside the last entry. */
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
    ...into(file, [{ plugin: 'new-source', args: EMPTY }], []),
  }));
}

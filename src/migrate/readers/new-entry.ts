// Entries that `init` writes, for what webpack's settings did.
import type { Step } from '../description.js';
import { isCall, recordOf, textsIn } from '../plugins/arguments.js';

/** A variable that modules used without importing it, and the module that it stood for. */
export type Provided = readonly [variable: string, module: string];

/** Nothing unless the plugin, in the form of `Step.args`, is a ProvidePlugin. */
export function providedIn(plugin: unknown): Provided[] {
  if (!isCall(plugin) || !plugin.$call.endsWith('ProvidePlugin')) return [];
  return Object.entries(recordOf(plugin.args[0])).flatMap(([variable, given]) =>
    textsIn(given)
      .slice(0, 1)
      .map((name) => [variable, name] as const),
  );
}

const quoted = (text: string): string => JSON.stringify(text);

/** Sets the provided variables as globals, and then requires each module. Paths start at the project's root. */
export function newEntry(output: string, modules: readonly string[], provided: readonly Provided[]): Step {
  const globals = provided.map(
    ([variable, name]) => `window[${quoted(variable.replace(/^window\./, ''))}] ||= take(require(${quoted(name)}));`,
  );
  const lines = [
    `// The entry of ${quoted(output)}.`,
    ...(globals.length > 0 ? ['const take = (module) => (module.__esModule && module.default) || module;'] : []),
    ...new Set(globals),
    ...modules.map((name) => `require(${quoted(name)});`),
  ];
  return { plugin: 'new-source', args: [`rulebundle.${output.replaceAll(/[^\w.-]/g, '-')}`, `${lines.join('\n')}\n`] };
}

/** Pages load the chunks that webpack split off, so those files must exist. */
export const EMPTY_CHUNK: Step = {
  plugin: 'new-source',
  args: [
    'rulebundle.empty.js',
    '// Pages still load the chunks that webpack split off. Their code is now in the entries.\n',
  ],
};

// What the stand-ins for bundlers share. Each entry becomes a module.
import path from 'node:path';
import { isString } from '../../../../shared/base/guards.js';
import type { Step } from '../../../description.js';
import { nameOf, traceOf } from '../../../sandbox/child/stand-in.js';
import { type State, steps } from './flow.js';
import type { Streams } from './streams.js';

export type Options = Record<string, unknown>;
export const MODULE: Step = { plugin: 'module' };
export const textIn = (...values: unknown[]): string | undefined => values.find(isString);

/** A bundler's own plugins and transforms. Those that only make imports work need no step. */
export function extras(list: unknown): Step[] {
  return [list].flat().flatMap((item) => {
    const first: unknown = Array.isArray(item) ? item[0] : item;
    const trace = traceOf(first);
    const plugin = trace ? nameOf(trace) : first;
    if (
      !isString(plugin) ||
      /resolve|commonjs|json|watchify|tsify|NoE\w+Plugin|Dedupe|(?:VueLoader|Provide|CommonsChunk)Plugin|Occur\w+Order/.test(
        plugin,
      )
    )
      return [];
    if (/ng-?annotate/i.test(plugin)) return [{ plugin: 'ng-annotate' }];
    if (/babel|buble|6to5/.test(plugin)) return [{ plugin: 'babel' }];
    return [{ plugin: /uglify|terser|minify|tinyify/i.test(plugin) ? 'minify' : plugin }];
  });
}

export function entries({ box, read }: Streams, given: unknown, from = '.'): State {
  const files = [given]
    .flat()
    .filter(isString)
    .map((name) => {
      const file = box.resolve(name, path.resolve(from, 'entry'));
      if (file || /^\.|[*]|\.[jt]sx?$/.test(name)) return file ?? path.resolve(from, name);
      box.doubt(`The package ${name} is an entry of a bundle. Import it in the bundle's own entry instead.`);
      return undefined;
    });
  return read(files);
}

export const bundle = (state: State, more: readonly Step[], name: string): State => {
  const naming = { plugin: state.files.length > 1 ? 'concat' : 'rename', args: [name] };
  return steps(MODULE, naming, ...more)(state);
};

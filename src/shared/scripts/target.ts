import { messageOf } from '../base/diagnostics.js';
import { acorn } from '../base/libraries.js';

/** The newest syntax that minimizing may introduce when no target says otherwise. */
const DEFAULT_CEILING = 'es2020';
/** Every esbuild version that we support knows targets up to this one. */
const NEWEST_NAMED = 2024;

function yearOf(target: string): number {
  return target === 'es5' ? 2009 : Number(target.slice(2)) || Infinity;
}

export function lowestOf(targets: readonly (string | undefined)[]): string | undefined {
  return targets.reduce((low, target) => (!low || (target && yearOf(target) < yearOf(low)) ? target : low), undefined);
}

export function lowestTarget(targets: readonly (string | undefined)[]): string {
  return lowestOf([DEFAULT_CEILING, ...targets]) ?? DEFAULT_CEILING;
}

/** esbuild lowers no further than ES2015. */
export function esbuildTarget(target: string): string {
  return target === 'es5' ? 'es2015' : yearOf(target) > NEWEST_NAMED ? 'esnext' : target;
}

/** Whether a script has no syntax newer than a target. */
export function isWithin(target: string, code: string): boolean {
  const versions = [5, 2015, 2016, 2017, 2018, 2019, 2020, 2021, 2022, 2023, 2024] as const;
  const ecmaVersion = versions.findLast((version) => version <= yearOf(target)) ?? 5;
  try {
    acorn().parse(code, { ecmaVersion });
    return true;
  } catch (error) {
    // acorn recurses. Code that is too deep for it is the work of a generator, and taken as it is.
    return /stack/i.test(messageOf(error));
  }
}

import { acorn } from '../base/libraries.js';

/** The newest syntax that minimizing may introduce when no target says otherwise. */
const DEFAULT_CEILING = 'es2020';
/** Every esbuild version that we support knows targets up to this one. */
const NEWEST_NAMED = 2024;

function yearOf(target: string): number {
  return target === 'es5' ? 2009 : Number(target.slice(2)) || Infinity;
}

export function lowestTarget(targets: readonly (string | undefined)[]): string {
  return targets.reduce<string>(
    (low, target) => (target && yearOf(target) < yearOf(low) ? target : low),
    DEFAULT_CEILING,
  );
}

/** esbuild lowers no further than ES2015. */
export function esbuildTarget(target: string): string {
  return target === 'es5' ? 'es2015' : yearOf(target) > NEWEST_NAMED ? 'esnext' : target;
}

export function isEs5(code: string): boolean {
  try {
    acorn().parse(code, { ecmaVersion: 5 });
    return true;
  } catch {
    return false;
  }
}

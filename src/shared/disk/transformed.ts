// Says which files a transform is for.
import path from 'node:path';
import { toArray } from '../base/guards.js';
import { inPackage, isInside, relativePosix, resolveTyped } from '../base/paths.js';
import { expandBraces, parseGlob } from './glob.js';
import type { Workspace } from './workspace.js';

export interface TransformScope {
  readonly files: string | readonly string[];
  readonly to?: 'js' | 'css';
}

type Test = (file: string) => boolean;
const tests = new WeakMap<TransformScope, readonly (readonly [takes: boolean, test: Test])[]>();

/** Like a scan, a glob passes over `node_modules` below its start, unless nothing else could read the file. */
function testOf(base: string, pattern: string, entersPackages: boolean): Test {
  const start = resolveTyped(base, pattern);
  const glob = parseGlob(base, pattern, { dot: true });
  const enters = entersPackages || pattern.includes('node_modules');
  return (file) => {
    if (isInside(start, file)) return enters || !inPackage(relativePosix(start, file));
    if (!glob) return false;
    const relative = relativePosix(glob.base, file);
    if (!enters && inPackage(relative)) return false;
    return glob.matches(pattern.startsWith('**') ? relative.replace(/^(?:\.\.\/)+/, '') : relative);
  };
}

export function transformsOf<T extends TransformScope>(workspace: Workspace, all: readonly T[], file: string): T[] {
  return all.filter((scope) => {
    const known =
      tests.get(scope) ??
      toArray(scope.files).flatMap((written) => {
        const pattern = written.trim().replace(/^!(?!\()/, '');
        const takes = pattern === written.trim();
        return expandBraces(pattern).map(
          (each) => [takes, testOf(workspace.base, each, !takes || !!scope.to)] as const,
        );
      });
    tests.set(scope, known);
    const named = workspace.resolve(workspace.name(file));
    return known.findLast(([, test]) => test(named))?.[0] ?? false;
  });
}

/** The language that transforms turn a file into, if they say so. */
export function targetOf(workspace: Workspace, all: readonly TransformScope[], file: string): TransformScope['to'] {
  return transformsOf(workspace, all, file).findLast(({ to }) => to)?.to;
}

/** The extensions that become scripts, which an import may leave out. */
export function scriptExtensions(all: readonly TransformScope[]): string[] {
  return all
    .flatMap(({ files, to }) => (to === 'js' ? toArray(files) : []))
    .flatMap((pattern) => path.posix.basename(pattern).match(/\.(?:\w+|\{[\w,]+\})$/) ?? [])
    .flatMap(expandBraces);
}

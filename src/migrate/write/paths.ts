// Finds a short list of paths that gives exactly the files of an old output, in their order.
import { BuildError } from '../../shared/base/diagnostics.js';
import { relativePosix } from '../../shared/base/paths.js';
import { loadConfig } from '../../shared/config/load.js';
import type { UserRule } from '../../shared/config/schema.js';
import { makePlan } from '../../shared/plan/plan.js';
import type { Project } from '../project.js';
import type { Part } from '../simulate/item.js';
import { matcher } from '../simulate/sources.js';

/** More files than this are not taken back one by one. */
const MOST_EXCEPTIONS = 4;

/** What a list gives: the files, each with its folder below the base of the glob that took it. Nothing if it is wrong. */
export type Selector = (paths: readonly string[]) => { readonly file: string; readonly dir: string }[] | undefined;

/** Asks the planner itself, since scans have rules of their own. `outs` are the folders of all rules. */
export function selector(
  { root, reader }: Project,
  outs: readonly string[],
  ruleWith: (paths: string[]) => UserRule,
): Selector {
  return (paths) => {
    try {
      const watch = [ruleWith([...paths]), ...outs.map((out) => ({ paths: [], out }))];
      const [plan] = makePlan(reader, loadConfig(reader, { root, config: { watch } }, {}), {}, () => false);
      return plan?.sources.map(({ file, dir }) => ({ file: relativePosix(root, file), dir }));
    } catch (error) {
      if (error instanceof BuildError) return undefined;
      throw error;
    }
  };
}

/** A glob stays where it gives the same files as it did, so that new ones are found. Else the files are listed. */
export function pathsFor(parts: readonly Part[], select: Selector, isOrdered: boolean): string[] {
  const written: string[] = [];
  const checked: string[] = [];
  const wanted: string[] = [];
  const gives = (more: readonly string[]): string[] | undefined =>
    select([...checked, ...more])?.map(({ file }) => file);
  const isRight = (files: readonly string[] | undefined): boolean =>
    isOrdered ? files?.join('\n') === wanted.join('\n') : files?.toSorted().join('\n') === wanted.toSorted().join('\n');

  for (const run of runsOf(parts)) {
    const [{ pattern, negations, isAbsent }] = run;
    const files = run.map(({ file }) => file);
    if (isAbsent) {
      written.push(...files);
      continue;
    }
    for (const file of files) wanted.push(file);
    let items = files;
    if (pattern !== files[0]) {
      const known = new Set(wanted);
      const extras = gives([pattern])?.filter((file) => !known.has(file)) ?? [];
      const useful = negations.filter((negation) => extras.some(matcher(negation.slice(1))));
      const rest = extras.filter((file) => !useful.some((negation) => matcher(negation.slice(1))(file)));
      const candidate = [pattern, ...useful, ...rest.map((file) => `!${file}`)];
      if (rest.length <= Math.min(MOST_EXCEPTIONS, files.length) && isRight(gives(candidate))) items = candidate;
    }
    for (const item of items) for (const list of [written, checked]) list.push(item);
  }
  return written;
}

function runsOf(parts: readonly Part[]): [Part, ...Part[]][] {
  const runs: [Part, ...Part[]][] = [];
  for (const part of parts) {
    const last = runs.at(-1);
    if (last?.[0].pattern === part.pattern) last.push(part);
    else runs.push([part]);
  }
  return runs;
}

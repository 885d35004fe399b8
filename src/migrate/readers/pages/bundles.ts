// Cuts runs of tags into bundles, so that each file is in one bundle, and a page that loads a bundle had all of it.
import path from 'node:path';
import { inspect } from '../../../shared/scripts/analysis/inspect.js';
import { withoutHashbang } from '../../../shared/scripts/syntax.js';
import { isTrivia, tokenize } from '../../../shared/text/css-tokens.js';
import type { Project } from '../../project.js';
import { below, isFile, textOf } from '../files.js';
import type { Load } from './tags.js';

export interface Bundle {
  readonly file: string;
  readonly sources: readonly string[];
  /** The stretches of tags that it takes the place of. */
  readonly places: (readonly Load[])[];
}

interface Facts {
  readonly needsTag: boolean;
  /** A remote `@import` only works ahead of all rules. */
  readonly mustLead?: boolean;
  readonly names?: readonly string[];
  readonly lexicals?: readonly string[];
}

function factsOf(project: Project, file: string): Facts {
  const text = textOf(project, file);
  // Front matter makes it a template of Jekyll's.
  if (text.startsWith('---')) return { needsTag: true };
  if (/\.css$/i.test(file)) {
    const tokens = text.includes('@import') ? tokenize(text).filter((token) => !isTrivia(token)) : [];
    const isRemote = (at: number): boolean =>
      tokens.slice(at + 1, at + 3).some(({ value }) => /^(?:https?:)?\/\//.test(value));
    return { needsTag: false, mustLead: tokens.some(({ raw }, at) => raw === '@import' && isRemote(at)) };
  }
  const { declares, hazards, hasErrors, hasModuleSyntax } = inspect(withoutHashbang(text));
  const { vars, functions, lexicals } = declares;
  const needsTag = hazards.size > 0 || hasErrors || hasModuleSyntax;
  return { needsTag, names: [...vars, ...functions, ...lexicals], lexicals };
}

/** Also gives the files that no bundle can hold. */
export function bundlesOf(project: Project, runs: readonly (readonly Load[])[]): { bundles: Bundle[]; kept: string[] } {
  const facts = new Map(
    [...new Set(runs.flat().map(({ file }) => file))].map((file) => [file, factsOf(project, file)]),
  );
  const [before, after] = [new Map<string, Set<string | undefined>>(), new Map<string, Set<string | undefined>>()];
  for (const run of runs)
    for (const [index, { file, root }] of run.entries()) {
      const neighbour = (load: Load | undefined): string | undefined => (load?.root === root ? load.file : undefined);
      before.set(file, (before.get(file) ?? new Set<string | undefined>()).add(neighbour(run[index - 1])));
      after.set(file, (after.get(file) ?? new Set<string | undefined>()).add(neighbour(run[index + 1])));
    }
  const clash = (a: Facts | undefined, b: Facts | undefined): boolean =>
    !!a?.lexicals?.some((name) => b?.names?.includes(name));
  const joins = (stretch: readonly Load[], { file }: Load): boolean => {
    const last = stretch.at(-1)?.file ?? '';
    const own = facts.get(file);
    const isAlways = after.get(last)?.size === 1 && after.get(last)?.has(file) && before.get(file)?.size === 1;
    return (
      !!isAlways &&
      !own?.mustLead &&
      !stretch.some((load) => clash(facts.get(load.file), own) || clash(own, facts.get(load.file)))
    );
  };
  const bundles = new Map<string, Bundle>();
  const names = new Set<string>();
  for (const run of runs) {
    const stretches: Load[][] = [[]];
    for (const load of run) {
      const open = stretches.at(-1) ?? [];
      if (facts.get(load.file)?.needsTag) stretches.push([]);
      else if (joins(open, load)) open.push(load);
      else stretches.push([load]);
    }
    for (const stretch of stretches) {
      const last = stretch.at(-1);
      if (!last) continue;
      const bundle = bundles.get(last.file) ?? {
        file: nameFor(project, last, names),
        sources: stretch.map(({ file }) => file),
        places: [],
      };
      bundles.set(last.file, bundle);
      bundle.places.push(stretch);
    }
  }
  return { bundles: [...bundles.values()], kept: [...facts].flatMap(([file, { needsTag }]) => (needsTag ? file : [])) };
}

/** After its last file, which is mostly the site's own, and in the folder that is served. */
function nameFor(project: Project, { file, root }: Load, taken: Set<string>): string {
  const { name, ext } = path.posix.parse(file);
  const stem = name.replace(/\.min$/, '').replaceAll(/[^\w.-]+/g, '-');
  // A path such as /static/js/a.js may be served only from its first folder down.
  const [, served = '.'] = /^(static|assets|public|media|content)\//i.exec(path.posix.relative(root, file)) ?? [];
  for (let count = 1; ; count++) {
    const own = `${stem}${count > 1 ? `-${count}` : ''}${ext.toLowerCase()}`;
    const bundle = below(root, `${served}/bundles/${own}`);
    if (taken.has(own.toLowerCase()) || isFile(project, bundle)) continue;
    taken.add(own.toLowerCase());
    return bundle;
  }
}

// `init`: readers describe the old build, a simulation tells what each output was made of, and the writer makes rules of that.
import path from 'node:path';
import { messageOf } from '../shared/base/diagnostics.js';
import { findPackage } from '../shared/disk/packages.js';
import { type Trial, tryConfig } from './compare/index.js';
import type { Description, Note } from './description.js';
import { adviceOn, mended } from './mend/index.js';
import type { Project, ToolReader } from './project.js';
import { FALLBACKS, TOOLS } from './readers/index.js';
import { readSubfolders } from './readers/subfolders.js';
import { withImports } from './simulate/imports.js';
import { simulate } from './simulate/index.js';
import { configOf, type Proposal, propose } from './write/config.js';
import { indexesAmong } from './write/indexes.js';
import { rulesFor } from './write/rules.js';
import { doubtsAboutValues } from './write/unknown-values.js';

export interface Migration extends Proposal {
  readonly origins: readonly string[];
  readonly notes: readonly Note[];
  /** Packages that the new build needs, and the project lacks. */
  readonly needs: readonly string[];
  /** The folders of packages that hold sources, and are not there. */
  readonly uninstalled: readonly string[];
  /** Modules that the config names, by path. */
  readonly modules: ReadonlyMap<string, string>;
}

/** The name of a package in `needs`. */
export function withoutVersion(need: string): string {
  return need.replace(/(?<=.)@.*/, '');
}

export async function migrate(project: Project): Promise<Migration> {
  const found: Description[] = [];
  for (const reader of TOOLS) found.push(...(await read(project, reader)));
  found.push(...(await read(project, () => readSubfolders(project, found))));
  let migration = await migrationOf(project, found);
  // Where a build file failed, the pages would show its old outputs as if they were sources.
  const hasFailed = project.mayRun && migration.notes.some(({ kind }) => kind === 'doubt');
  for (const [index, reader] of (hasFailed ? [] : FALLBACKS).entries()) {
    // A tool that only copies leaves the pages something to say, but not the folders.
    const isOpen = migration.rules.every(({ rule }) => index === 0 && rule.opts?.includes('copy'));
    if (isOpen) migration = await migrationOf(project, [...found, ...(await read(project, reader))]);
  }
  return migration;
}

/** Builds in memory, and again for as long as the config can mend what fails. `provide` writes a module that a mending needs, if it may. */
export async function tryAndMend(
  project: Project,
  migration: Migration,
  provide: (modules: Iterable<readonly [file: string, text: string]>) => boolean,
): Promise<{ migration: Migration; trial: Trial }> {
  const trial = await tryConfig(project, configOf(migration));
  const better = mended(project, migration, trial.errors);
  const fresh = [...(better?.modules ?? [])].filter(
    ([file]) => !project.reader.isFile(path.join(project.root, file)) && !migration.modules.has(file),
  );
  if (better && (fresh.length === 0 || provide(fresh))) return tryAndMend(project, better, provide);
  return { migration: { ...migration, notes: [...migration.notes, ...adviceOn(trial.errors)] }, trial };
}

async function read(project: Project, reader: ToolReader): Promise<readonly Description[]> {
  try {
    return await reader(project);
  } catch (error) {
    return [
      {
        origin: '',
        pipelines: [],
        notes: [{ kind: 'doubt', text: `A part of the old build could not be read: ${messageOf(error)}` }],
      },
    ];
  }
}

async function migrationOf(project: Project, descriptions: readonly Description[]): Promise<Migration> {
  const { reader, root } = project;
  const { products, notes, needs, uninstalled, modules } = await withImports(
    project,
    simulate(
      project,
      descriptions.flatMap(({ pipelines }) => pipelines),
    ),
  );
  const manifests = [
    ...new Map(
      [...indexesAmong(products), ...descriptions.flatMap((each) => each.manifests ?? [])].map((each) => [
        each.file,
        each,
      ]),
    ).values(),
  ];
  const proposal = propose(
    [...rulesFor(project, products), ...descriptions.flatMap(({ rules = [] }) => rules)],
    manifests,
  );
  const text = JSON.stringify(proposal);
  const packages = new Set([...needs, ...descriptions.flatMap((each) => each.packages ?? [])]);
  return {
    ...proposal,
    origins: descriptions.map(({ origin }) => origin).filter(Boolean),
    notes: [
      ...new Map(
        [...descriptions.flatMap((each) => each.notes), ...notes, ...doubtsAboutValues(text)].map((note) => [
          note.text,
          note,
        ]),
      ).values(),
    ],
    needs: [...packages].filter((name) => !findPackage(reader, withoutVersion(name), root)),
    uninstalled: [...uninstalled],
    modules: new Map(
      [...modules].filter(
        ([file]) => (file === 'tsconfig.json' || text.includes(file)) && reader.kind(path.join(root, file)) === 'none',
      ),
    ),
  };
}

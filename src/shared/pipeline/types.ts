import path from 'node:path';
import { type Diagnostic, diagnosticsOf } from '../base/diagnostics.js';
import type { Jobs } from '../cache/jobs.js';
import type { Intermediate } from './rules.js';
import { commonFolder, isInside, resolveTyped } from '../base/paths.js';
import type { RulePlan } from '../plan/plan.js';
import type { TypeScriptProjects, TypeScriptSettings } from '../scripts/typescript/settings.js';
import { runTsc } from '../scripts/typescript/tsc.js';
import { Task } from '../cache/task.js';

export interface TypeCheck {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** `.d.ts` files. Missing if they could not be made, so that the old ones stay. */
  readonly files?: readonly Intermediate[];
}

/** Runs tsc once for each set of compiler settings that asks for a check or for `.d.ts` files. */
export function checkTypes(
  jobs: Jobs,
  typecheck: boolean,
  plans: readonly RulePlan[],
  projects: TypeScriptProjects,
  signal: AbortSignal,
): Promise<TypeCheck> | undefined {
  const groups = new Map<TypeScriptSettings, { entries: string[]; plan: RulePlan }>();
  for (const plan of plans) {
    for (const { kind, file } of plan.sources) {
      const settings = kind === 'typescript' ? projects.for(file) : undefined;
      if (!settings || !(typecheck || settings.declaration)) continue;
      const group = groups.get(settings) ?? { entries: [], plan };
      groups.set(settings, group);
      group.entries.push(file);
    }
  }
  if (groups.size === 0) return undefined;
  return Promise.all(
    [...groups].map(([settings, { entries, plan }]) =>
      checkGroup(new Task(jobs), typecheck, settings, entries, plan, signal),
    ),
  ).then((checks) => ({
    errors: checks.flatMap(({ errors }) => errors),
    warnings: checks.flatMap(({ warnings }) => warnings),
    files: checks.every(({ files }) => files) ? checks.flatMap(({ files = [] }) => files) : undefined,
  }));
}

async function checkGroup(
  task: Task,
  typecheck: boolean,
  settings: TypeScriptSettings,
  entries: readonly string[],
  { rule }: RulePlan,
  signal: AbortSignal,
): Promise<TypeCheck> {
  const { workspace } = task;
  const { tsconfig, declaration, options } = settings;
  try {
    const { errors, declarations } = await task.job(
      'tsc',
      tsconfig?.path ?? workspace.base,
      { settings, entries },
      (reader, _, given) => runTsc(reader, given.settings, given.entries, declaration, signal),
    );
    const beside = declarations.map(([name]) => workspace.resolve(name));
    const rootDir =
      tsconfig && options.rootDir ? resolveTyped(path.dirname(tsconfig.path), options.rootDir) : undefined;
    const root = rootDir && beside.every((file) => isInside(rootDir, file)) ? rootDir : commonFolder(beside);
    const folder =
      settings.declarationDir ?? settings.outDir ?? rule.compiledOut.ts ?? (rule.legacy ? root : rule.out.absolute);
    const files = declarations.map(([name, text]): Intermediate => ({
      path: path.join(folder, path.relative(root, workspace.resolve(name))),
      text,
      entry: workspace.resolve(name),
    }));
    if (typecheck) return { errors, warnings: [], files: errors.length > 0 ? undefined : files };
    if (files.length > 0 || !errors[0]) return { errors: [], warnings: [], files };
    return { errors: [], warnings: [{ ...errors[0], message: `No .d.ts files were written: ${errors[0].message}` }] };
  } catch (error) {
    const problems = diagnosticsOf(error);
    return typecheck
      ? { errors: problems, warnings: [] }
      : {
          errors: [],
          warnings: problems.map((problem) => ({
            ...problem,
            message: `No .d.ts files were written. ${problem.message}`,
          })),
        };
  }
}

import path from 'node:path';
import { type Diagnostic, diagnosticsOf } from '../diagnostics.js';
import type { OutputFile } from '../output/files.js';
import { commonFolder, isInside, resolveTyped } from '../paths.js';
import type { RulePlan } from '../rules/plan.js';
import type { TypeScriptProjects, TypeScriptSettings } from '../scripts/typescript/settings.js';
import { runTsc } from '../scripts/typescript/tsc.js';
import { type BuildContext, Task } from '../task.js';

export interface TypeCheck {
  readonly errors: readonly Diagnostic[];
  readonly warnings: readonly Diagnostic[];
  /** `.d.ts` files. Missing if they could not be made, so that the old ones stay. */
  readonly files?: readonly OutputFile[];
}

/** Runs tsc once for each set of compiler settings that asks for a check or for `.d.ts` files. */
export function checkTypes(
  context: BuildContext,
  plans: readonly RulePlan[],
  projects: TypeScriptProjects,
  signal: AbortSignal,
): Promise<TypeCheck> | undefined {
  const groups = new Map<TypeScriptSettings, { entries: string[]; plan: RulePlan }>();
  for (const plan of plans) {
    for (const { kind, file } of plan.sources) {
      const settings = kind === 'typescript' ? projects.for(file) : undefined;
      if (!settings || !(context.config.typecheck || settings.declaration)) continue;
      const group = groups.get(settings) ?? { entries: [], plan };
      groups.set(settings, group);
      group.entries.push(file);
    }
  }
  if (groups.size === 0) return undefined;
  return Promise.all(
    [...groups].map(([settings, { entries, plan }]) => checkGroup(new Task(context), settings, entries, plan, signal)),
  ).then((checks) => ({
    errors: checks.flatMap(({ errors }) => errors),
    warnings: checks.flatMap(({ warnings }) => warnings),
    files: checks.every(({ files }) => files) ? checks.flatMap(({ files = [] }) => files) : undefined,
  }));
}

async function checkGroup(
  task: Task,
  settings: TypeScriptSettings,
  entries: readonly string[],
  { rule }: RulePlan,
  signal: AbortSignal,
): Promise<TypeCheck> {
  const { config, workspace } = task;
  const { tsconfig, declaration, options } = settings;
  try {
    const key = [entries.map((file) => workspace.name(file)), tsconfig?.config, declaration];
    const { errors, declarations } = await task.run('tsc', tsconfig?.path ?? config.base, key, (reader) =>
      runTsc(reader, settings, entries, declaration, signal),
    );
    const beside = declarations.map(([name]) => workspace.resolve(name));
    const rootDir =
      tsconfig && options.rootDir ? resolveTyped(path.dirname(tsconfig.path), options.rootDir) : undefined;
    const root = rootDir && beside.every((file) => isInside(rootDir, file)) ? rootDir : commonFolder(beside);
    const folder =
      settings.declarationDir ?? settings.outDir ?? rule.compiledOut.ts ?? (config.legacy ? root : rule.out.absolute);
    const files = declarations.map(([name, text]): OutputFile => ({
      path: path.join(folder, path.relative(root, workspace.resolve(name))),
      contents: Buffer.from(text),
      role: 'intermediate',
      origin: name,
    }));
    if (config.typecheck) return { errors, warnings: [], files: errors.length > 0 ? undefined : files };
    if (files.length > 0 || !errors[0]) return { errors: [], warnings: [], files };
    return { errors: [], warnings: [{ ...errors[0], message: `No .d.ts files were written: ${errors[0].message}` }] };
  } catch (error) {
    const problems = diagnosticsOf(error);
    return config.typecheck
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

// Takes plans to outputs. Rules that take other rules' outputs come in later stages, and read those from memory.
import path from 'node:path';
import { BuildError } from '../base/diagnostics.js';
import type { Jobs } from '../cache/jobs.js';
import type { Snapshot } from '../disk/snapshot.js';
import { Workspace } from '../disk/workspace.js';
import { type CompiledRule, compileRules } from '../pipeline/rules.js';
import type { Compilers } from '../pipeline/unit.js';
import type { RulePlan } from '../plan/plan.js';
import { inStages } from '../plan/stages.js';
import type { TypeScriptProjects } from '../scripts/typescript/settings.js';
import { assemble, type Assembled } from './assemble.js';
import { intermediateFile, type OutputFile } from './bundle.js';
import { copiesOf } from './copies.js';

export interface Workshop {
  /** Those whose outcomes may go to the disk cache. */
  readonly compiling: Jobs;
  readonly joining: Jobs;
  readonly compilers: Compilers;
  readonly projects: TypeScriptProjects;
  readonly snapshot: Snapshot;
  /** Told of each rule once it is compiled, also if that failed. */
  readonly onCompiled: (rules: readonly CompiledRule[]) => void;
}

export interface Made {
  readonly outputs: readonly Assembled[];
  readonly files: readonly OutputFile[];
}

export async function makeOutputs(plans: readonly RulePlan[], shop: Workshop): Promise<Made> {
  const { stages, taken } = inStages(plans);
  const { disk, base, encoding } = shop.compiling.workspace;
  const outputs: Assembled[] = [];
  const files: OutputFile[] = [];
  const made = new Map<string, Buffer>();
  shop.snapshot.disregard(taken.flatMap(({ file, real }) => [file, real]));
  for (const [index, stage] of stages.entries()) {
    const workspace = index === 0 ? shop.compiling.workspace : new Workspace(disk.with(new Map(made)), base, encoding);
    const [compiling, joining] =
      index === 0 ? [shop.compiling, shop.joining] : [shop.compiling.in(workspace), shop.joining.in(workspace)];
    const { rules, intermediates } = await compileRules(compiling, shop.compilers, stage, shop.projects);
    shop.onCompiled(rules);
    const errors = rules.flatMap(({ units }) => units.flatMap((unit) => unit.errors));
    if (errors.length > 0) throw new BuildError(errors);
    const bundles = await assemble(joining, rules);
    const copies = await Promise.all(rules.map((rule) => copiesOf(joining, rule)));
    const written = intermediates.map((each) => ({ ...intermediateFile(each), origin: workspace.name(each.entry) }));
    for (const output of bundles) outputs.push(output);
    for (const file of [...bundles.flatMap((output) => output.files), ...copies.flat(), ...written]) files.push(file);
    if (index === stages.length - 1) break;

    for (const [at, { rule, out }] of rules.entries()) {
      const own = [...bundles.flatMap((output) => (output.rule === rule ? output.files : [])), ...(copies[at] ?? [])];
      for (const file of own)
        made.set(path.join(rule.out.absolute, path.relative(out, file.stablePath ?? file.path)), file.contents);
    }
    for (const file of written) made.set(file.path, file.contents);
    for (const { file, real } of taken) {
      const contents = made.get(real);
      if (contents) made.set(file, contents);
    }
    shop.snapshot.disregard(made.keys());
  }
  return { outputs, files };
}

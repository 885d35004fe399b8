// Compiles every source of every rule at once, then drops the scanned files that turn out to be doubles.
import path from 'node:path';
import { type Diagnostic, diagnosticsOf } from '../base/diagnostics.js';
import { commonFolder, pathKey, withoutExtension } from '../base/paths.js';
import { isStyleKind, kindOf } from '../plan/kinds.js';
import type { RulePlan } from '../plan/plan.js';
import type { PlannedSource, Skipped } from '../plan/select.js';
import { twinsOf } from '../plan/twins.js';
import type { TypeScriptProjects } from '../scripts/typescript/settings.js';
import type { Jobs } from '../cache/jobs.js';
import type { Rule } from '../config/load.js';
import { settingsAfter } from '../plan/stages.js';
import { type Around, Task } from '../cache/task.js';
import type { Workspace } from '../disk/workspace.js';
import { followDirectives, unfollowedDirectives } from './directives.js';
import { rewriting } from './rewriting.js';
import { inGoodOrder } from './schedule.js';
import { ScriptSources } from './script-sources.js';
import { StyleSources } from './style-sources.js';
import { styleWarnings } from './style-warnings.js';
import type { Compilers, Unit } from './unit.js';

export interface CompiledRule extends Omit<RulePlan, 'sources'> {
  readonly units: readonly Unit[];
}

/** `<entry>.combined.js`, or the CSS of a Sass entry. */
export interface Intermediate {
  readonly path: string;
  readonly text: string;
  readonly entry: string;
}

interface Route {
  readonly scripts: ScriptSources;
  readonly styles: StyleSources;
  readonly around?: Around;
}

/** `makers` has the sources that are outputs of other rules. */
export async function compileRules(
  jobs: Jobs,
  compilers: Compilers,
  given: readonly RulePlan[],
  projects: TypeScriptProjects,
  makers: ReadonlyMap<PlannedSource, Rule> = new Map(),
): Promise<{ rules: CompiledRule[]; intermediates: Intermediate[] }> {
  const { workspace } = jobs;
  const plans = await Promise.all(given.map((plan) => followDirectives(jobs, plan)));
  const routeOf = (plan: RulePlan): Route => ({
    scripts: new ScriptSources(plan, projects, compilers),
    styles: new StyleSources(plan, projects.named?.tsconfig, compilers),
    around: rewriting(jobs, plan.rule.settings),
  });
  const routes = new Map(plans.map((plan) => [plan, routeOf(plan)]));
  const compile = async (plan: RulePlan, source: PlannedSource): Promise<Unit> => {
    const maker = makers.get(source);
    const { rule } = plan;
    const { scripts, styles, around } =
      (!maker && routes.get(plan)) ||
      routeOf({
        ...plan,
        rule: { ...rule, settings: maker ? settingsAfter(rule.settings, maker, source) : rule.settings },
      });
    const task = new Task(jobs, around);
    if (source.kind === 'copy') return { source, task, errors: [] };
    try {
      const compiled = await (isStyleKind(source.kind) ? styles : scripts).compile(task, source);
      return { ...compiled, source, task, errors: [] };
    } catch (error) {
      return { source, task, errors: diagnosticsOf(error, { file: source.file }) };
    }
  };
  const all = await inGoodOrder(plans, compile);
  const intermediates = placeIntermediates(all.flat());

  const rules = plans.map(async (plan, index): Promise<CompiledRule> => {
    const { units, skipped, warnings } = dropDoubles(workspace, plan, all[index] ?? [], intermediates);
    const imported = importedStylesheets(workspace, units).map((source) => compile(plan, source));
    if (!plan.rule.settings.directives && !plan.rule.isOfPage)
      warnings.push(...(await unfollowedDirectives(jobs, units)));
    return {
      ...plan,
      units: [...units, ...(await Promise.all(imported))],
      skipped: [...plan.skipped, ...skipped],
      warnings: [...plan.warnings, ...warnings],
    };
  });
  const compiled = await Promise.all(rules);
  const everyUnit = compiled.flatMap(({ units }) => units);
  const checked = compiled.map((each) => ({
    ...each,
    warnings: [...each.warnings, ...styleWarnings(each.units, each.rule.join, everyUnit)],
  }));
  return { rules: checked, intermediates };
}

/** Each goes straight into its folder. Only entries with the same name bring their own folders along. */
function placeIntermediates(units: readonly Unit[]): Intermediate[] {
  const wanted = units.flatMap(({ source: { file }, intermediate }) =>
    intermediate ? { ...intermediate, file, name: withoutExtension(path.basename(file)) + intermediate.extension } : [],
  );
  return wanted.map(({ folder, name, file, text }) => {
    const namesakes = wanted
      .filter((other) => other.folder === folder && other.name === name)
      .map((other) => other.file);
    return {
      path: path.join(folder, path.relative(commonFolder(namesakes), path.dirname(file)), name),
      text,
      entry: file,
    };
  });
}

function dropDoubles(
  workspace: Workspace,
  { rule, pages = [] }: RulePlan,
  all: readonly Unit[],
  intermediates: readonly Intermediate[],
): { units: Unit[]; skipped: Skipped[]; warnings: Diagnostic[] } {
  const reasons = new Map<string, string>(
    intermediates.map((each) => [pathKey(each.path), `rulebundle writes it, from ${workspace.name(each.entry)}`]),
  );
  const entries = all.filter(({ source }) => !source.scanned);
  for (const { source, dependencies = [], mirrors = [] } of all.some((unit) => unit.source.scanned) ? entries : []) {
    const chain = dependencies.map((name) => workspace.resolve(name));
    for (const file of chain) reasons.set(pathKey(file), `${workspace.name(source.file)} already imports it`);
    for (const [twin, file] of twinsOf([source.real, ...chain], mirrors))
      reasons.set(twin, `it is the compiled form of ${workspace.name(file)}`);
  }
  // What a failed entry imports is not known, so nothing can be said against a scanned file.
  const isBlind = entries.some(
    ({ errors, source }) => errors.length > 0 && source.kind !== 'script' && source.kind !== 'css',
  );
  const skipped: Skipped[] = [];
  const warnings: Diagnostic[] = [];
  const units = all.filter(({ source: { file, real, scanned }, isStrayModule }) => {
    const reason = scanned ? (reasons.get(pathKey(real)) ?? reasons.get(pathKey(file))) : undefined;
    if (reason || isStrayModule)
      skipped.push({ path: file, reason: reason ?? 'it is an ES module, which needs "js_in"' });
    if (!reason && isStrayModule && !isBlind) {
      warnings.push({
        message: `${workspace.name(file)} is an ES module, so ${rule.key} left it out.`,
        remedy: 'List it in "js_in" to bundle it with its imports, or in "ignore" to leave it out in silence.',
        file,
        line: 1,
        column: 1,
      });
    }
    return !reason && !isStrayModule;
  });
  if (units.length + pages.length === 0 && !rule.pages?.host)
    warnings.push({
      message: `${rule.key} matches no files.`,
      remedy: 'Check its "paths" and "opts". "rulebundle explain <file>" tells why a file is left out.',
      ...rule.at(),
    });
  return { units, skipped, warnings };
}

function importedStylesheets(workspace: Workspace, units: readonly Unit[]): PlannedSource[] {
  const taken = new Set(units.map(({ source }) => source.real));
  return units.flatMap(({ source: { by, dir }, stylesheets = [] }) =>
    stylesheets.flatMap((name) => {
      const file = workspace.resolve(name);
      const real = workspace.disk.real(file);
      return taken.size === taken.add(real).size
        ? []
        : { file, real, kind: kindOf(file) ?? 'css', scanned: false, dir, by };
    }),
  );
}

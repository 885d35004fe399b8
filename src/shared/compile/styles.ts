import path from 'node:path';
import { isDefined } from '../guards.js';
import { inPackage } from '../paths.js';
import { typeOf } from '../rules/kinds.js';
import { outputStem, type RulePlan } from '../rules/plan.js';
import type { PlannedSource } from '../rules/select.js';
import { compileSassFile } from '../sass/compile.js';
import type { Tsconfig } from '../source/tsconfig.js';
import { compileCssFile } from '../styles/compile.js';
import type { StyleSettings } from '../styles/sheet.js';
import type { Task } from '../task.js';
import type { Compiled } from './unit.js';

export async function compileStyle(
  task: Task,
  { rule, out }: RulePlan,
  source: PlannedSource,
  tsconfig: Tsconfig | undefined,
): Promise<Compiled> {
  const { config, workspace } = task;
  const { file } = source;
  const folder = path.posix.dirname(outputStem(rule, source));
  const settings: StyleSettings = {
    minimize: config.minimize,
    sourcemap: config.sourcemap !== false,
    keepLicenses: config.keepLicenses,
    urls: rule.urls,
    alone: !rule.join,
    out: workspace.name(rule.out.absolute),
    folder,
    destination: rule.urls === 'rebase' ? workspace.name(path.join(out, folder)) : undefined,
  };
  if (source.kind === 'css') {
    const style = await compileCssFile(task, file, settings);
    return { style, dependencies: style.dependencies };
  }
  const named = rule.compiledOut[typeOf(file) ?? 'scss'];
  const compiledOut = named ?? (config.legacy && !inPackage(workspace.name(file)) ? path.dirname(file) : undefined);
  const style = await compileSassFile(task, file, settings, {
    sass: rule.sass,
    tsconfig,
    keepCompiled: compiledOut !== undefined,
  });
  return {
    style,
    dependencies: style.dependencies,
    intermediate:
      compiledOut === undefined ? undefined : { folder: compiledOut, extension: '.css', text: style.compiled ?? '' },
    mirrors: [named].filter(isDefined),
  };
}

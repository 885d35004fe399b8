import path from 'node:path';
import { isDefined } from '../base/guards.js';
import { inPackage } from '../base/paths.js';
import type { Task } from '../cache/task.js';
import type { Tsconfig } from '../disk/tsconfig.js';
import { typeOf } from '../plan/kinds.js';
import { outputStem } from '../plan/names.js';
import type { RulePlan } from '../plan/plan.js';
import type { PlannedSource } from '../plan/select.js';
import type { StyleSettings } from '../styles/sheet.js';
import { compileStyle, CSS, LESS, SASS } from './styles.js';
import type { Compiled, Compilers } from './unit.js';

/** Sends each stylesheet of one rule on its way. */
export class StyleSources {
  constructor(
    private readonly plan: RulePlan,
    private readonly tsconfig: Tsconfig | undefined,
    private readonly compilers: Compilers,
  ) {}

  async compile(task: Task, source: PlannedSource): Promise<Compiled> {
    const { rule, out } = this.plan;
    const { workspace } = task;
    const { file } = source;
    const folder = path.posix.dirname(outputStem(rule, source));
    const settings: StyleSettings = {
      ...rule.settings,
      alone: !rule.join && !source.entry && !rule.settings.banner.css,
      out: workspace.name(rule.out.absolute),
      folder,
      destination: rule.settings.urls === 'rebase' ? workspace.name(path.join(out, folder)) : undefined,
    };
    if (source.kind !== 'sass') {
      const style = await compileStyle(source.kind === 'less' ? LESS : CSS, task, file, settings, this.compilers);
      return { style, dependencies: style.dependencies };
    }
    const named = rule.compiledOut[typeOf(file) ?? 'scss'];
    const compiledOut = named ?? (rule.legacy && !inPackage(workspace.name(file)) ? path.dirname(file) : undefined);
    const entry = {
      ...settings,
      tsconfig: this.tsconfig,
      keepCompiled: compiledOut !== undefined,
    };
    const style = await compileStyle(SASS, task, file, entry, this.compilers);
    return {
      style,
      dependencies: style.dependencies,
      intermediate:
        compiledOut === undefined ? undefined : { folder: compiledOut, extension: '.css', text: style.compiled ?? '' },
      mirrors: [named].filter(isDefined),
    };
  }
}

// A path that names another rule's output means that output of this build. So rules are built in stages.
import path from 'node:path';
import { fail } from '../base/diagnostics.js';
import { isDefined } from '../base/guards.js';
import { isInside, pathKey, realPath } from '../base/paths.js';
import { keyOf } from '../cache/key.js';
import type { Config, Rule } from '../config/load.js';
import type { Settings } from '../config/settings.js';
import type { PlannedSource } from './find.js';
import { importedSheetOf, outputsOf } from './names.js';

interface Planned {
  readonly rule: Rule;
  readonly sources: readonly PlannedSource[];
}

/** Whether a path lies in a folder that another rule writes to. */
export function mayBeOutput({ rules }: Config, rule: Rule, file: string): boolean {
  const real = realPath(file);
  return rules.some(
    ({ key, out, compiledOut }) =>
      key !== rule.key &&
      [out.absolute, ...Object.values(compiledOut).filter(isDefined)].some((folder) => isInside(folder, real)),
  );
}

/** Tells which other rule makes a file that a rule names. */
export function makersAmong<P extends Planned>(
  plans: readonly P[],
  filesOf = outputsOf,
): (rule: Rule, real: string) => P | undefined {
  const makers = new Map<string, P>();
  for (const plan of plans.length > 1 ? plans : [])
    for (const source of plan.sources) for (const file of filesOf(plan.rule, source)) makers.set(pathKey(file), plan);
  return (rule, real) => {
    const maker = makers.get(pathKey(real));
    return maker?.rule.key === rule.key ? undefined : maker;
  };
}

const isEntry = ({ kind }: PlannedSource): boolean => kind === 'module' || kind === 'typescript';

function writesAmong({ rule }: Planned, { rule: own, sources }: Planned): boolean {
  return (
    rule.out.absolute !== own.out.absolute &&
    sources.some((source) => isEntry(source) && isInside(path.dirname(source.real), rule.out.absolute))
  );
}

/** Each stage needs only the outputs of earlier ones. `taken` has the sources that are outputs, with their makers. */
export function inStages<P extends Planned>(plans: readonly P[]): { stages: P[][]; taken: Map<PlannedSource, Rule> } {
  const makerOf = makersAmong(plans);
  const importerOf = makersAmong(plans, importedSheetOf);
  const hasCopies = plans.some(({ rule }) => rule.copies);
  const taken = new Map<PlannedSource, Rule>();
  const levels = new Map<P, number>();
  const plain = plans.filter(({ rule, sources }) =>
    sources.every(
      (source) =>
        !isEntry(source) && (source.scanned || !(makerOf(rule, source.real) ?? importerOf(rule, source.real))),
    ),
  );
  const levelOf = (plan: P, route: readonly { plan: P; source: PlannedSource }[]): number => {
    const known = levels.get(plan);
    if (known !== undefined) return known;
    const start = route.findIndex((each) => each.plan === plan);
    if (start !== -1) {
      const steps = route.slice(start).map(({ source: { by } }) => `${by.key} takes "${by.text}"`);
      fail(
        `These rules need each other's outputs: ${steps.join(', and ')}.`,
        'Take one of those paths out, or give a rule another "name".',
        route[start]?.source.by.at(),
      );
    }
    // Copies come first, so that a stylesheet finds the fonts that another rule puts beside it.
    let level = Number(hasCopies && !plan.rule.copies);
    for (const source of plan.sources) {
      if (source.scanned) continue;
      const maker = makerOf(plan.rule, source.real);
      if (maker) taken.set(source, maker.rule);
      const earlier = maker ?? importerOf(plan.rule, source.real);
      if (earlier) level = Math.max(level, 1 + levelOf(earlier, [...route, { plan, source }]));
    }
    // Imports are not known yet. What a rule of plain sources writes among an entry's own files may be one.
    for (const other of plain) if (writesAmong(other, plan)) level = Math.max(level, 1 + levelOf(other, []));
    levels.set(plan, level);
    return level;
  };
  const stages: P[][] = [];
  for (const plan of plans) (stages[levelOf(plan, [])] ??= []).push(plan);
  return { stages: stages.filter(Boolean), taken };
}

/** The settings for a source that `maker` has made. A step that it has been through does not run again. */
export function settingsAfter(own: Settings, maker: Rule, { real }: PlannedSource): Settings {
  const done = maker.settings;
  const isDone = (key: keyof Settings): boolean => !maker.copies && keyOf(own[key], '\0') === keyOf(done[key], '\0');
  const isCompiled =
    Object.values(maker.compiledOut).includes(path.dirname(real)) && !isInside(maker.out.absolute, real);
  return {
    ...own,
    replace: isDone('replace') ? [] : own.replace,
    transforms: isDone('transforms') ? [] : own.transforms,
    postcss: isDone('postcss') && !isCompiled ? false : own.postcss,
    // Its kept comments have lost their marks by now.
    minimize: own.minimize && !(isDone('minimize') && isDone('target') && !isCompiled),
  };
}

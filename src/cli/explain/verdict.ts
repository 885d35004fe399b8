// Says which rule takes or skips a file, and why.
import path from 'node:path';
import { isInside, realPath, resolveTyped } from '../../shared/base/paths.js';
import { freshStat } from '../../shared/disk/disk.js';
import type { Build } from '../../shared/output/build.js';
import type { CompiledRule } from '../../shared/pipeline/rules.js';
import type { Unit } from '../../shared/pipeline/unit.js';
import { kindOf } from '../../shared/plan/kinds.js';
import { count } from '../report.js';
import { printable, shortPath } from '../terminal.js';
import { groupsOf } from './double.js';

interface Asked {
  readonly file: string;
  readonly real: string;
}

interface Verdict {
  readonly rule: string;
  readonly taken: boolean;
  readonly reason: string;
}

/** A path may start at the working folder or at the config. */
export function locateTyped({ config, files }: Build, typed: string): Asked {
  const places = [process.cwd(), config?.base ?? '.'].map((folder) => resolveTyped(folder, typed));
  const isThere = (place: string): boolean =>
    !!freshStat(place) || files.some((each) => each.path === place || each.stablePath === place);
  const file = places.find(isThere) ?? places[0] ?? typed;
  return { file, real: realPath(file) };
}

export function explainFile(
  build: Build,
  asked: Asked,
): { file: string; note?: string; rules: Verdict[]; text: string } {
  const { file, real } = asked;
  const output = build.files.find((each) => each.path === real || each.stablePath === real);
  // "minimize": "both" makes two rules of one, and each group of a page's tags is a rule.
  const rules = groupsOf(build.rules, keyOf)
    .map((forms) => verdictOf(build, forms, output?.stablePath ? { file, real: output.stablePath } : asked))
    .toSorted((a, b) => a.rule.localeCompare(b.rule, 'en', { numeric: true }));
  let note: string | undefined;
  if (output)
    note = `is written by rulebundle${output.path === real ? '' : ` as ${shortPath(output.path)}`}, from ${output.origin}`;
  else if (!freshStat(file)) note = 'does not exist';
  else if (real === build.config?.file) note = 'is the config';
  const lines = rules.filter(({ taken }) => taken || !note).map(({ rule, reason }) => `  ${rule} ${reason}.`);
  const text = printable([`${shortPath(file)}${note ? ` ${note}.` : ''}`, ...lines].join('\n'));
  return { file: shortPath(file), note, rules, text };
}

function keyOf({ rule }: CompiledRule): string {
  return rule.isOfPage ? rule.key.slice(0, rule.key.indexOf(' ')) : rule.key;
}

function verdictOf(build: Build, forms: readonly CompiledRule[], asked: Asked): Verdict {
  const rule = forms.map(keyOf)[0] ?? '';
  const uses = groupsOf(
    forms.flatMap((form) => usesOf(build, form, asked.real)),
    ({ how }) => how,
  ).map((group) => [group[0]?.how, group.flatMap(({ where }) => where ?? []).join(' and ')].filter(Boolean).join(', '));
  if (uses.length > 0) return { rule, taken: true, reason: uses.join('; and ') };
  return { rule, ...withoutUse(build, forms, asked) };
}

function usesOf(build: Build, form: CompiledRule, real: string): { how: string; where?: string }[] {
  const pages = (form.pages ?? [])
    .filter(({ file }) => realPath(file) === real)
    .map(({ by, path: own }) => ({
      how: `takes it as a page through ${by.key} ("${by.text}")`,
      where: `and writes it to ${shortPath(path.join(form.out, own))}`,
    }));
  const sources = form.units.flatMap((unit) => {
    const { source, dependencies = [], style } = unit;
    const entry = shortPath(source.file);
    if (source.real === real) return { how: `takes it ${wayIn(form, unit)}`, where: placeOf(build, form, unit) };
    if (holds(unit, dependencies, real))
      return {
        how: `takes it because ${entry} ${source.inserts ? 'includes' : 'imports'} it`,
        where: placeOf(build, form, unit),
      };
    const assets = style?.assets.map((asset) => asset.source) ?? [];
    return holds(unit, assets, real) ? { how: `copies it because ${entry} has its URL` } : [];
  });
  return [...pages, ...sources];
}

function holds({ task }: Unit, names: readonly string[], real: string): boolean {
  return names.some((name) => realPath(task.workspace.resolve(name)) === real);
}

function wayIn({ rule, units }: CompiledRule, { source: { by, askedBy, real } }: Unit): string {
  if (askedBy) return `because a directive in ${shortPath(askedBy)} asks for it`;
  const importer = units.find((unit) => unit.source.by === by && holds(unit, unit.stylesheets ?? [], real));
  if (importer) return `because ${shortPath(importer.source.file)} imports it`;
  return rule.isOfPage
    ? `through the tags that start at ${rule.key.slice(rule.key.indexOf(' ') + 2, -1)}`
    : `through ${by.key} ("${by.text}")`;
}

function placeOf({ outputs, files }: Build, { rule }: CompiledRule, unit: Unit): string | undefined {
  const origin = `${rule.key} (${unit.task.workspace.name(unit.source.file)})`;
  const copy = files.find((each) => each.role === 'copy' && each.origin === origin);
  if (copy) return `and copies it to ${shortPath(copy.path)}`;
  const output = outputs.find((each) => each.units.includes(unit));
  const file = output && shortPath(output.files[0]?.path ?? output.spec.stablePath);
  return output && `as source ${output.units.indexOf(unit) + 1} of ${output.units.length} in ${file}`;
}

function withoutUse(build: Build, forms: readonly CompiledRule[], { file, real }: Asked): Omit<Verdict, 'rule'> {
  const pages = forms.flatMap((form) => form.pages ?? []);
  const companion = build.files.find(
    ({ role, origin, path: to }) =>
      role === 'asset' &&
      forms.some((form) => form.pages && isInside(form.out, to)) &&
      realPath(path.resolve(build.config?.base ?? '.', origin)) === real,
  );
  if (companion) return { taken: true, reason: `copies it to ${shortPath(companion.path)}, for a script of a page` };
  const skipped = forms.flatMap((form) => form.skipped);
  const skip =
    skipped.find((each) => each.path === file || each.path === real) ??
    skipped.find((each) => isInside(each.path, real));
  if (skip) return { taken: false, reason: `skips it: ${skip.reason}` };
  if (freshStat(file)?.isDirectory()) {
    const all = [
      ...forms.flatMap(({ units }) => units.map(({ source }) => source.real)),
      ...pages.map((page) => realPath(page.file)),
    ];
    const inside = new Set(all.filter((each) => isInside(real, each)));
    return { taken: inside.size > 0, reason: `takes ${count(inside.size, 'file')} from this folder` };
  }
  if (pages.length > 0)
    return {
      taken: false,
      reason: 'does not reach it: none of its paths, and no tag that it bundles, leads to the file',
    };
  const takesAnyType = forms.some(({ rule }) => rule.copies === 'all' || rule.templates || rule.pages);
  return {
    taken: false,
    reason:
      kindOf(file) || takesAnyType
        ? 'does not reach it: none of its paths leads to the file'
        : `skips it: a ${path.extname(file)} file is neither a script nor a stylesheet`,
  };
}

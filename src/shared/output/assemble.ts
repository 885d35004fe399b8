// Groups a rule's pieces into outputs, and sends each on its way.
import path from 'node:path';
import { BuildError } from '../base/diagnostics.js';
import { byCodePoint } from '../base/paths.js';
import type { Jobs } from '../cache/jobs.js';
import { identityOf } from '../cache/key.js';
import { Task } from '../cache/task.js';
import type { Rule } from '../config/load.js';
import { linkScripts } from '../pipeline/link.js';
import type { CompiledRule } from '../pipeline/rules.js';
import type { Unit } from '../pipeline/unit.js';
import { isStyleKind } from '../plan/kinds.js';
import { outputStem } from '../plan/names.js';
import type { PlannedSource } from '../plan/select.js';
import type { StylePiece } from '../styles/sheet.js';
import { assetsOf } from './assets.js';
import type { OutputFile, OutputSpec } from './bundle.js';
import type { Manifest } from './manifest.js';
import { type Mentions, mentionsOf, withNamedAssets } from './named-assets.js';
import { OUTPUT } from './way.js';

export interface Assembled {
  readonly spec: OutputSpec;
  readonly manifest: Manifest;
  /** The bundle comes first. */
  readonly files: readonly OutputFile[];
  readonly units: readonly Unit[];
  readonly rule: Rule;
}

interface Group {
  readonly compiled: CompiledRule;
  readonly units: readonly Unit[];
  readonly type: 'js' | 'css';
  readonly stem: string;
}

/** `jobs` keeps the outputs of the last build, so that one whose pieces are all the same is not joined again. */
export async function assemble(jobs: Jobs, rules: readonly CompiledRule[]): Promise<Assembled[]> {
  const parts = rules.flatMap(({ units }) => units.flatMap(({ scripts = [] }) => scripts));
  const mentions = mentionsOf(parts.map(({ piece }) => piece));
  const results = await Promise.allSettled(
    rules.flatMap(groupsOf).map((group) =>
      assembleGroup(jobs, group, mentions).catch((error: unknown) => {
        if (!(error instanceof BuildError)) throw error;
        throw new BuildError(error.errors.map((each) => (each.file ? each : { ...each, ...group.compiled.rule.at() })));
      }),
    ),
  );
  const failures = results.flatMap((result): unknown[] => (result.status === 'rejected' ? [result.reason] : []));
  if (failures.length > 0)
    throw failures.every((error) => error instanceof BuildError)
      ? new BuildError(failures.flatMap(({ errors }) => errors))
      : failures[0];
  return results.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
}

function groupsOf(compiled: CompiledRule): Group[] {
  return (compiled.rule.copies ? [] : (['js', 'css'] as const)).flatMap((type) => {
    const all = compiled.units.filter(({ source }) => isStyleKind(source.kind) === (type === 'css'));
    return (compiled.rule.join ? [all] : byEntry(all)).flatMap((units) =>
      units[0] ? { compiled, units, type, stem: outputStem(compiled.rule, units[0].source) } : [],
    );
  });
}

function byEntry(units: readonly Unit[]): Unit[][] {
  const groups = new Map<PlannedSource, Unit[]>();
  for (const unit of units) {
    const entry = unit.source.entry ?? unit.source;
    groups.set(entry, [...(groups.get(entry) ?? []), unit]);
  }
  return [...groups.values()];
}

function linkStyles(jobs: Jobs, units: readonly Unit[], mentions: readonly Mentions[]): Promise<StylePiece[]> {
  return Promise.all(
    units.flatMap(({ style, source }) => {
      if (!style) return [];
      if (mentions.length === 0 || style.assets.length === 0) return Promise.resolve(style);
      return new Task(jobs).job(`assets ${identityOf(style)}`, source.file, mentions, (reader, _, scripts) =>
        withNamedAssets(reader, style, scripts),
      );
    }),
  );
}

async function assembleGroup(
  jobs: Jobs,
  { compiled: { rule, out }, units, type, stem }: Group,
  mentions: readonly Mentions[],
): Promise<Assembled> {
  const { workspace } = jobs;
  const styles = await linkStyles(jobs, units, mentions);
  const scripts = await linkScripts(workspace, units);
  const sources = units.map(({ source }) => workspace.name(source.file));
  const named = new Set(sources);
  const spec: OutputSpec = {
    type,
    stablePath: path.join(out, `${stem}.${type}`),
    out,
    configuredFolder: path.join(rule.out.absolute, path.dirname(stem)),
    origin: rule.join ? rule.key : `${rule.key} (${sources[0]})`,
    alone: !rule.join,
    sources,
    dependencies: [...new Set(units.flatMap(({ dependencies = [] }) => dependencies))]
      .filter((name) => !named.has(name))
      .toSorted(byCodePoint),
    assets: assetsOf(styles)
      .map(({ target }) => path.posix.relative(`/_/_/_/_/${path.posix.dirname(stem)}`, `/_/_/_/_/${target}`))
      .toSorted(byCodePoint),
  };
  const route = OUTPUT.with(rule.settings, workspace.base);
  const key = `${route.key} ${JSON.stringify([spec, [...scripts, ...styles].map(identityOf)])}`;
  const made = await new Task(jobs).run(key, spec.stablePath, async (reader) => {
    const start = { spec, scripts, styles, bytes: Buffer.alloc(0), files: [] };
    const { files, manifest } = await route.run(start, reader, undefined);
    if (!manifest) throw new Error('An output has no manifest.');
    return { files, manifest };
  });
  return { ...made, spec, units, rule };
}

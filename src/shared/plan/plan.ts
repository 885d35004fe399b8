import path from 'node:path';
import type { Config, Rule } from '../config/load.js';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import type { Host } from '../config/options.js';
import { isInside, realPath, withoutExtension } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { Ignores } from './ignore.js';
import { type PlannedSource, Selection, type Skipped } from './select.js';
import { SkipList } from './skip.js';

export interface RulePlan {
  readonly rule: Rule;
  /** Where the rule's outputs really go. */
  readonly out: string;
  readonly sources: readonly PlannedSource[];
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
}

export function makePlan(
  reader: Reader,
  config: Config,
  host: Host,
  wasWritten: (file: string, real: string) => boolean,
): RulePlan[] {
  const ignores = new Ignores(reader, config);
  const skipList = new SkipList(reader, config, host, wasWritten);
  const errors: Diagnostic[] = [];
  const plans = config.rules.map((rule): RulePlan => {
    const selection = new Selection(reader, config, rule, ignores, skipList);
    const sources = selection.select();
    const out = destinationOf(config, rule.out.absolute, host.outDir && realPath(host.outDir));
    const at = rule.out.at;
    errors.push(...selection.errors);
    if (!out)
      errors.push({
        message: `${rule.out.key}: "${rule.out.text}" lies outside both the project and the host's output folder.`,
        remedy: "Choose a folder in one of them, or move the host's output folder.",
        ...at(),
      });
    else if (reader.workspace.disk.kind(out) === 'file')
      errors.push({
        message: `${rule.out.key}: "${rule.out.text}" is a file.`,
        remedy: 'Name a folder. The key "name" sets the name of the bundle.',
        ...at(),
      });
    return { rule, out: out ?? rule.out.absolute, sources, skipped: selection.skipped, warnings: selection.warnings };
  });
  if (errors.length > 0) throw new BuildError(errors);
  return plans;
}

/** Where a rule's `out` lies under a host. Nothing if it has no place there. */
function destinationOf({ base, root }: Config, out: string, hostOut: string | undefined): string | undefined {
  if (hostOut === undefined || isInside(hostOut, out)) return out;
  const project = [base, root].find((folder) => isInside(folder, out));
  return project && path.join(hostOut, path.relative(project, out));
}

/** The bundles that joining rules may make. A host needs their paths even while builds fail. */
export function possibleBundles(config: Config, hostOut: string): string[] {
  return config.rules.flatMap((rule) => {
    const out = rule.join ? destinationOf(config, rule.out.absolute, hostOut) : undefined;
    return out ? ['js', 'css'].map((type) => path.join(out, `${rule.name}.${type}`)) : [];
  });
}

/** An output's path from the rule's folder, without hash and extension. */
export function outputStem(rule: Rule, source: Pick<PlannedSource, 'file' | 'dir'>): string {
  const values: Record<string, string> = {
    '[name]': withoutExtension(path.basename(source.file)),
    '[dir]': source.dir,
  };
  return path.posix.join(
    '.',
    rule.name.replaceAll(/\[name\]|\[dir\]/g, (placeholder) => values[placeholder] ?? ''),
  );
}

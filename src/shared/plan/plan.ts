import type { Config, Rule } from '../config/load.js';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import type { Host } from '../config/options.js';
import { realPath } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { Ignores } from './ignore.js';
import { type PlannedSource, Selection, type Skipped } from './select.js';
import { destinationOf } from './names.js';
import { SkipList } from './skip.js';
import { makersAmong, mayBeOutput } from './stages.js';

export interface RulePlan {
  readonly rule: Rule;
  /** Where the rule's outputs really go. */
  readonly out: string;
  readonly sources: readonly PlannedSource[];
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
}

interface Selected extends Pick<RulePlan, 'rule' | 'sources'> {
  readonly selection: Selection;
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
  const select = (rule: Rule, isMade: (file: string) => boolean): Selected => {
    const selection = new Selection(reader, config, rule, ignores, skipList, isMade);
    return { rule, selection, sources: selection.select() };
  };
  // What the rules make follows from their sources. So a missing path first gets the benefit of the doubt.
  const doubted = new Set<Rule>();
  const drafts = config.rules.map((rule) =>
    select(rule, (file) => mayBeOutput(config, rule, file) && !!doubted.add(rule)),
  );
  const makerOf = makersAmong(doubted.size > 0 ? drafts : []);
  const selected = drafts.map((draft) =>
    doubted.has(draft.rule) ? select(draft.rule, (file) => !!makerOf(draft.rule, realPath(file))) : draft,
  );
  const plans = selected.map(({ rule, selection, sources }): RulePlan => {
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

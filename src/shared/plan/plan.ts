import type { Config, Rule } from '../config/load.js';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import type { PageRules } from '../config/rule.js';
import type { Host } from '../config/options.js';
import { realPath } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { Ignores } from './ignore.js';
import { type PlannedSource, Selection, type Skipped } from './select.js';
import { destinationOf, importedSheetOf, outputsOf } from './names.js';
import { asPages, pageAt, type PlannedPage } from './pages/select.js';
import { SkipList } from './skip.js';
import { makersAmong, mayBeOutput } from './stages.js';

export interface RulePlan {
  readonly rule: Rule;
  /** Where the rule's outputs really go. */
  readonly out: string;
  readonly sources: readonly PlannedSource[];
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
  readonly pages?: readonly PlannedPage[];
  readonly leavesOut?: (file: string) => boolean;
}

export interface PagesPlan extends RulePlan {
  readonly rule: Rule & { readonly pages: PageRules };
  readonly pages: readonly PlannedPage[];
}

export function hasPages(plan: RulePlan): plan is PagesPlan {
  return plan.pages !== undefined && plan.rule.pages !== undefined;
}

interface Selected extends Pick<RulePlan, 'rule' | 'sources'> {
  readonly selection: Selection;
}

/** Pages are found as copies are: whatever their type. */
const AS_COPIES = {
  copies: 'all',
  entries: { js: [], ts: [], scss: [], sass: [], less: [] },
  templates: undefined,
} as const;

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
  const makerOf = makersAmong(doubted.size > 0 ? drafts : [], (rule, source) => [
    ...outputsOf(rule, source),
    ...importedSheetOf(rule, source),
  ]);
  const selected = drafts.map((draft) =>
    doubted.has(draft.rule) ? select(draft.rule, (file) => !!makerOf(draft.rule, realPath(file))) : draft,
  );
  const plans = selected.map(({ rule, selection, sources }): RulePlan => {
    const out = destinationOf(config, rule.out.absolute, host.outDir && realPath(host.outDir));
    const at = rule.out.at;
    const listed = rule.pages && select({ ...rule, ...AS_COPIES, paths: rule.pages.paths }, () => false);
    const own = rule.pages?.host?.files
      .filter((file) => reader.isFile(file))
      .map((file) => pageAt(config.root, file, rule.out));
    const pages = own ?? (listed && asPages(config, listed.sources));
    const all = [selection, ...(listed ? [listed.selection] : [])];
    errors.push(...all.flatMap((each) => each.errors));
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
    return {
      rule,
      out: out ?? rule.out.absolute,
      sources,
      pages,
      leavesOut: (file) => selection.leavesOut(file),
      skipped: all.flatMap(({ skipped }) => skipped),
      warnings: all.flatMap(({ warnings }) => warnings),
    };
  });
  if (errors.length > 0) throw new BuildError(errors);
  return plans;
}

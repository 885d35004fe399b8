// Makes plans of a page's groups of tags. From there on they go the way of every rule.
import path from 'node:path';
import { nameHash } from '../../base/hash.js';
import { withoutExtension } from '../../base/paths.js';
import type { Settings } from '../../config/settings.js';
import type { Workspace } from '../../disk/workspace.js';
import type { Unit } from '../../pipeline/unit.js';
import { kindOf } from '../../plan/kinds.js';
import type { LocalTag } from '../../plan/pages/runs.js';
import type { Block } from '../../plan/pages/survey.js';
import type { PagesPlan, RulePlan } from '../../plan/plan.js';
import { namesIn } from '../../scripts/classic/declarations.js';
import type { ScriptPiece } from '../../scripts/script.js';

/** Equal groups get the same plan. */
export class PagePlans {
  readonly #plans = new Map<string, RulePlan>();

  constructor(
    private readonly workspace: Workspace,
    private readonly parent: PagesPlan,
  ) {}

  get all(): RulePlan[] {
    return [...this.#plans.values()];
  }

  ofRun(tags: readonly LocalTag[]): RulePlan {
    const { name, folder, runs } = this.parent.rule.pages;
    const files = tags.map(({ file }) => file);
    const own = withoutExtension(path.posix.basename(files.at(-1) ?? '')).replaceAll(/[^\w.-]/g, '_');
    const stem = `${name ?? path.posix.join(folder, own)}.${nameHash(files.join('\n'))}`;
    return this.#plan(stem, tags, runs, tags.length > 1);
  }

  ofBlock({ address }: Block, tags: readonly LocalTag[]): RulePlan {
    return this.#plan(withoutExtension(address?.path ?? ''), tags, this.parent.rule.pages.blocks, tags.length > 1);
  }

  /** Its tag, or its code, counts on its name and place. */
  ofKept(tag: LocalTag): RulePlan {
    const { settings } = this.parent.rule;
    return this.#plan(withoutExtension(tag.address.path), [tag], { ...settings, hash: false }, false, true);
  }

  #plan(stem: string, tags: readonly LocalTag[], settings: Settings, join: boolean, keepsTag = false): RulePlan {
    const { workspace } = this;
    const { rule, out, pages } = this.parent;
    const names = [...new Set(tags.map(({ file }) => file))];
    const id = JSON.stringify([stem, names, keepsTag]);
    const sources = names.map((name) => {
      const file = workspace.resolve(name);
      const by = pages[0]?.by ?? rule.out;
      return {
        file,
        real: workspace.disk.real(file),
        kind: kindOf(file) ?? 'script',
        scanned: false,
        dir: '',
        by,
        keepsTag,
      };
    });
    const { file = '', line } = tags[0]?.at ?? {};
    const own = {
      key: `${rule.key} (${file}:${line})`,
      name: stem.replace(/^\//, ''),
      join,
      templates: undefined,
      isOfPage: true,
    };
    const plan = this.#plans.get(id) ?? {
      rule: { ...rule, ...own, settings: { ...settings, directives: undefined } },
      out,
      sources,
      skipped: [],
      warnings: [],
    };
    this.#plans.set(id, plan);
    return plan;
  }
}

export interface Segment {
  readonly tags: readonly LocalTag[];
  /** Why its one file keeps its tag: no bundle can hold it, it also loads files from its folder, or it is no classic script. */
  readonly keeps?: 'tag' | 'folder' | 'module';
}

/** Cuts a page's runs where its compiled files show that one tag would not do. `kept` are its other scripts. */
export function segmentsOf(
  runs: readonly (readonly LocalTag[])[],
  kept: readonly LocalTag[],
  unitOf: (tag: LocalTag) => Unit | undefined,
): Segment[] {
  const pieceOf = (tag: LocalTag): ScriptPiece | undefined => unitOf(tag)?.scripts?.[0]?.piece;
  const declared = [...runs.flat(), ...kept].flatMap((tag) => pieceOf(tag)?.declares ?? []);
  const counts = new Map(declared.flatMap(({ lexicals }) => lexicals).map((name) => [name, 0]));
  for (const name of declared.flatMap((each) => [...new Set(namesIn(each))]))
    if (counts.has(name)) counts.set(name, (counts.get(name) ?? 0) + 1);
  // A browser refuses the whole of a script that declares a `let`, `const` or `class` name again.
  const clashes = ({ declares }: Partial<ScriptPiece> = {}): boolean =>
    !!declares && namesIn(declares).some((name) => (counts.get(name) ?? 0) > 1);

  return runs.flatMap((run) => {
    const segments: (Segment & { tags: LocalTag[] })[] = [];
    let isOpen = false;
    for (const tag of run) {
      const piece = pieceOf(tag);
      const keeps = piece && needOf(piece);
      const isAlone = keeps !== undefined || clashes(piece);
      const mustLead = unitOf(tag)?.style?.head.some(({ type }) => type === 'import');
      if (isOpen && !isAlone && !mustLead) segments.at(-1)?.tags.push(tag);
      else segments.push({ tags: [tag], keeps });
      isOpen = !isAlone;
    }
    return segments;
  });
}

export function needOf({ declares, hazards = [] }: ScriptPiece): Segment['keeps'] {
  if (!declares) return 'module';
  if (hazards.some(({ kind }) => kind === 'own-folder' || kind === 'relative-import')) return 'folder';
  return hazards.length > 0 ? 'tag' : undefined;
}

// Takes plans to outputs. Rules that take other rules' outputs come in later stages, and read those from memory.
import path from 'node:path';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import { pathKey } from '../base/paths.js';
import type { Rule } from '../config/load.js';
import type { Jobs } from '../cache/jobs.js';
import type { Snapshot } from '../disk/snapshot.js';
import { Workspace } from '../disk/workspace.js';
import { type CompiledRule, compileRules } from '../pipeline/rules.js';
import { unsilenced } from '../pipeline/silence.js';
import type { Compilers } from '../pipeline/unit.js';
import { hasPages, type PagesPlan, type RulePlan } from '../plan/plan.js';
import type { PlannedSource } from '../plan/select.js';
import { inStages } from '../plan/stages.js';
import type { TypeScriptProjects } from '../scripts/typescript/settings.js';
import { assemble, type Assembled } from './assemble.js';
import { intermediateFile, type OutputFile } from './bundle.js';
import { copiesOf } from './copies.js';
import { makeSite } from './pages/site.js';

export interface Workshop {
  /** Those whose outcomes may go to the disk cache. */
  readonly compiling: Jobs;
  readonly joining: Jobs;
  readonly compilers: Compilers;
  readonly projects: TypeScriptProjects;
  readonly snapshot: Snapshot;
  /** Told of each rule once it is compiled, also if that failed. */
  readonly onCompiled: (rules: readonly CompiledRule[]) => void;
  readonly warn: (warnings: readonly Diagnostic[]) => void;
}

export interface Made {
  readonly outputs: readonly Assembled[];
  readonly files: readonly OutputFile[];
  /** The new bytes of the host's own pages, by path. */
  readonly hostPages: ReadonlyMap<string, Buffer>;
}

export async function makeOutputs(plans: readonly RulePlan[], shop: Workshop): Promise<Made> {
  const { stages, taken } = inStages(plans);
  const works = new Works(shop, taken);
  for (const [index, stage] of stages.entries()) await works.build(stage, index === 0 ? shop : works.nextStage());
  const sites = plans.filter(hasPages);
  const hostPages = sites.length > 0 ? await works.addSites(sites, plans) : new Map<string, Buffer>();
  return { outputs: works.outputs, files: works.files, hostPages };
}

type Stage = Pick<Workshop, 'compiling' | 'joining'>;

function seeing({ compiling, joining }: Stage, workspace: Workspace): Stage {
  return { compiling: compiling.in(workspace), joining: joining.in(workspace) };
}

class Works {
  readonly outputs: Assembled[] = [];
  files: OutputFile[] = [];
  /** The files so far, by where the config puts them, without hashes. */
  readonly #configured = new Map<string, OutputFile>();
  readonly #unplaced: { readonly rule: CompiledRule; readonly files: readonly OutputFile[] }[] = [];

  constructor(
    private readonly shop: Workshop,
    private readonly taken: ReadonlyMap<PlannedSource, Rule>,
  ) {
    shop.snapshot.disregard([...taken.keys()].flatMap(({ file, real }) => [file, real]));
  }

  async build(plans: readonly RulePlan[], { compiling, joining }: Stage): Promise<Assembled[]> {
    const { rules, intermediates } = await compileRules(
      compiling,
      this.shop.compilers,
      plans,
      this.shop.projects,
      this.taken,
    );
    this.shop.onCompiled(rules);
    const errors = rules.flatMap(({ units }) => units.flatMap((unit) => unit.errors));
    if (errors.length > 0) throw new BuildError(errors);
    const bundles = await assemble(joining, rules);
    const byRule = new Map(rules.map(({ rule }): [Rule, OutputFile[]] => [rule, []]));
    for (const output of bundles) {
      this.outputs.push(output);
      byRule.get(output.rule)?.push(...output.files);
    }
    for (const rule of rules) {
      const files = [...(byRule.get(rule.rule) ?? []), ...(await copiesOf(joining, rule))];
      this.#unplaced.push({ rule, files });
      this.files = this.files.concat(files);
    }
    for (const each of intermediates) {
      const file = { ...intermediateFile(each), origin: compiling.workspace.name(each.entry) };
      this.#configured.set(file.path, file);
      this.files.push(file);
    }
    return bundles;
  }

  /** Jobs that see all outputs so far as files. */
  nextStage(): Stage {
    for (const { rule, files } of this.#unplaced.splice(0))
      for (const file of files)
        this.#configured.set(
          path.join(rule.rule.out.absolute, path.relative(rule.out, file.stablePath ?? file.path)),
          file,
        );
    const made = new Map(Array.from(this.#configured, ([place, { contents }]) => [place, contents]));
    for (const { file, real } of this.taken.keys()) {
      const contents = made.get(real);
      if (contents) made.set(file, contents);
    }
    const { disk, base, encoding } = this.shop.compiling.workspace;
    this.shop.snapshot.disregard(made.keys());
    return seeing(this.shop, new Workspace(disk.with(made), base, encoding));
  }

  /** Pages come last, since their tags may name any rule's output. */
  async addSites(sites: readonly PagesPlan[], all: readonly RulePlan[]): Promise<Map<string, Buffer>> {
    const stage = this.nextStage();
    const stages = new Map([[stage.compiling.workspace.encoding, stage]]);
    const stageIn = (encoding: string | undefined): Stage => {
      const { disk, base } = stage.compiling.workspace;
      const known = stages.get(encoding) ?? seeing(stage, new Workspace(disk, base, encoding));
      stages.set(encoding, known);
      return known;
    };
    const { compilers, projects, warn } = this.shop;
    const earlier = new Map<string, OutputFile>();
    for (const [place, file] of this.#configured)
      for (const key of file.stablePath ? [place, file.stablePath] : []) earlier.set(pathKey(key), file);
    const hostPages = new Map<string, Buffer>();
    for (const site of sites) {
      const made = await makeSite(site, {
        ...stage,
        earlier,
        outs: all.flatMap(({ rule, out }) => [out, rule.out.absolute]),
        compile: async (plans, encoding) =>
          (await compileRules(stageIn(encoding).compiling, compilers, plans, projects)).rules,
        build: (plans, encoding) => this.build(plans, stageIn(encoding)),
        warn: (warnings) => warn(unsilenced(stage.compiling.workspace.base, site.rule.settings, warnings)),
      });
      const [pages, companions] = [
        made.filter(({ role }) => role === 'page'),
        made.filter(({ role }) => role !== 'page'),
      ];
      const paths = new Set(site.pages.map((page) => path.join(site.out, page.path)));
      // A page takes the place of its plain copy, and a script's companions come only where nothing else does.
      this.files = this.files.filter((file) => file.role !== 'copy' || !paths.has(file.path));
      for (const file of this.files) paths.add(file.path);
      for (const file of companions) if (paths.size < paths.add(file.path).size) this.files.push(file);
      for (const page of pages) {
        if (site.rule.pages.host) hostPages.set(page.path, page.contents);
        else this.files.push(page);
      }
    }
    return hostPages;
  }
}

// Takes one rule's pages to plans, and once those are built, to their new text.
import path from 'node:path';
import type { Diagnostic } from '../../base/diagnostics.js';
import { pathKey, relativePosix } from '../../base/paths.js';
import type { Jobs } from '../../cache/jobs.js';
import { Task } from '../../cache/task.js';
import type { CompiledRule } from '../../pipeline/rules.js';
import type { Unit } from '../../pipeline/unit.js';
import { type Grouped, groupTags, type LocalTag } from '../../plan/pages/runs.js';
import type { PlannedPage } from '../../plan/pages/select.js';
import { type SiteTag, type Survey, surveyPage } from '../../plan/pages/survey.js';
import type { PagesPlan, RulePlan } from '../../plan/plan.js';
import { applyEdits, type Edit } from '../../text/comments.js';
import { readPage } from '../../text/read-page.js';
import type { Assembled } from '../assemble.js';
import type { OutputFile } from '../bundle.js';
import { folderOf, modulesOf } from './companions.js';
import { blockEdits, runEdits, tagEdits, urlOf, withHash } from './edits.js';
import { needOf, PagePlans, segmentsOf } from './plans.js';

export interface Tools {
  readonly compiling: Jobs;
  readonly joining: Jobs;
  /** `encoding` is that of the sources that are not Unicode. */
  readonly compile: (plans: readonly RulePlan[], encoding?: string) => Promise<readonly CompiledRule[]>;
  /** Compiles and joins. It throws what fails. */
  readonly build: (plans: readonly RulePlan[], encoding?: string) => Promise<readonly Assembled[]>;
  /** The bundles and copies of the rules, by where they go and by where the config puts them. */
  readonly earlier: ReadonlyMap<string, OutputFile>;
  readonly outs: readonly string[];
  readonly warn: (warnings: readonly Diagnostic[]) => void;
}

interface Page extends PlannedPage, Grouped {
  readonly survey: Survey;
}

/** Gives the pages and what is copied for them. The bundles come of `tools.build`. */
export async function makeSite(plan: PagesPlan, tools: Tools): Promise<OutputFile[]> {
  const site = new Site(plan, tools);
  return site.make(await Promise.all(plan.pages.map((page) => site.read(page))));
}

class Site {
  constructor(
    private readonly plan: PagesPlan,
    private readonly tools: Tools,
  ) {}

  async read(page: PlannedPage): Promise<Page> {
    const { rule } = this.plan;
    const { host } = rule.pages;
    const { disk } = this.tools.compiling.workspace;
    const task = new Task(this.tools.compiling);
    const survey = await task.job(
      'page',
      page.file,
      {
        root: page.root,
        roots: [...rule.pages.roots, ...(host?.publicDir ? [host.publicDir] : [])],
        path: page.path,
        replace: rule.settings.replace,
      },
      surveyPage,
    );
    const isHosts = ({ kind, attributes, address }: SiteTag): boolean =>
      kind !== 'script' ||
      'vite-ignore' in attributes ||
      (!!host?.publicDir && disk.kind(path.join(host.publicDir, address?.path ?? '')) === 'file');
    const grouped = groupTags(
      { ...survey, blocks: survey.blocks.filter(({ type }) => !host || type !== 'css') },
      (tag) => !!this.#outputOf(tag) || (!!host && isHosts(tag)),
    );
    const loaders = survey.tags.filter(
      ({ attributes, address }) => attributes['data-main'] && address && this.tools.earlier.size === 0,
    );
    const unseen = loaders.map(({ at }) => ({
      message: 'This tag loads more scripts by "data-main", which are not written to the output folder.',
      remedy: 'Copy their folder with a rule that has "opts": ["copy"].',
      ...at,
    }));
    this.tools.warn([...task.warnings, ...grouped.warnings, ...unseen]);
    return { ...page, ...grouped, survey };
  }

  /** A copy of the tag's own file is no reason not to bundle that. */
  #outputOf({ address, file }: SiteTag): OutputFile | undefined {
    const { earlier, compiling } = this.tools;
    const places = address
      ? [path.join(this.plan.out, address.path), path.resolve(compiling.workspace.base, address.place)]
      : [];
    const output = places.map((place) => earlier.get(pathKey(place))).find(Boolean);
    return output?.role === 'copy' && file !== undefined && output.origin.endsWith(`(${file})`) ? undefined : output;
  }

  async make(pages: readonly Page[]): Promise<OutputFile[]> {
    const { workspace } = this.tools.compiling;
    // A browser decodes a script or a sheet like its page.
    const declared = [...new Set(pages.flatMap(({ survey }) => survey.encoding ?? []))];
    const encoding = workspace.encoding ?? (declared.length === 1 ? declared[0] : undefined);
    // Only its compiled form tells whether a file fits in a bundle. Building the final runs then reuses that.
    const trials = new PagePlans(workspace, this.plan);
    const tried = new Map<LocalTag, RulePlan>();
    for (const { runs, kept } of pages) {
      for (const run of runs) {
        const plan = trials.ofRun(run);
        for (const tag of run) tried.set(tag, plan);
      }
      for (const tag of kept) if (tag.kind === 'script' && runs.length > 0) tried.set(tag, trials.ofKept(tag));
    }
    const units = new Map(
      (await this.tools.compile(trials.all, encoding)).map((compiled) => [compiled.rule, compiled.units]),
    );
    const unitOf = (tag: LocalTag): Unit | undefined =>
      units
        .get(tried.get(tag)?.rule ?? this.plan.rule)
        ?.find(({ source }) => source.file === workspace.resolve(tag.file));

    const plans = new PagePlans(workspace, this.plan);
    const planned = pages.map((page) => {
      const segments = segmentsOf(page.runs, page.kept, unitOf);
      const stays = [...page.kept, ...segments.flatMap(({ tags, keeps }) => (keeps ? tags : []))];
      const modules = [
        ...stays.filter(
          ({ kind, file, where }) =>
            kind === 'module' || where === 'conditional' || file.endsWith('.mjs') || kind === 'other',
        ),
        ...segments.flatMap(({ tags, keeps }) => (keeps === 'module' ? tags : [])),
      ];
      const isCopied = ({ address }: LocalTag): boolean =>
        this.tools.earlier.has(pathKey(path.join(this.plan.out, address.path)));
      return {
        page,
        modules: modules.filter((tag) => !tag.file.endsWith('.css')),
        runs: segments.flatMap(({ tags, keeps }) => (keeps ? [] : { tags, plan: plans.ofRun(tags) })),
        blocks: page.blocks.map((each) => ({
          ...each,
          plan: each.tags.length > 0 ? plans.ofBlock(each.block, each.tags) : undefined,
        })),
        kept: stays
          .filter((tag) => (!modules.includes(tag) || tag.file.endsWith('.css')) && !isCopied(tag))
          .map((tag) => ({ tag, plan: plans.ofKept(tag) })),
      };
    });
    const built = new Map((await this.tools.build(plans.all, encoding)).map((output) => [output.rule, output]));
    const fileOf = (plan: RulePlan | undefined): OutputFile | undefined => plan && built.get(plan.rule)?.files[0];

    const files = planned.map(async ({ page, runs, blocks, kept, modules }) => {
      const url = (prefix: string, file: OutputFile): string => this.#urlOf(page, prefix, file);
      const edits: Edit[] = [
        ...runs.flatMap(({ tags, plan }) =>
          [fileOf(plan) ?? []].flat().flatMap((file) => runEdits(tags, url(tags[0]?.address.prefix ?? '', file))),
        ),
        ...blocks.flatMap(({ block, tags, plan }) => {
          const file = fileOf(plan);
          return blockEdits(block, tags, file && url(block.address?.prefix ?? '', file));
        }),
        ...kept.flatMap(({ tag, plan }) =>
          [fileOf(plan) ?? []]
            .flat()
            .flatMap((file) => tagEdits(tag, file, tag.address.isOutside ? url(tag.address.prefix, file) : undefined)),
        ),
        ...this.#outputEdits(page),
      ];
      const loaders = kept.filter(({ plan }) =>
        built.get(plan.rule)?.units[0]?.scripts?.some(({ piece }) => needOf(piece) === 'folder'),
      );
      const copies = [
        ...loaders.map(({ tag }) => this.#copy(page, tag, true)),
        ...modules.map((tag) => this.#copy(page, tag, false)),
      ];
      return [await this.#rewrite(page, edits), ...(await Promise.all(copies)).flat()];
    });
    return [...new Set((await Promise.all(files)).flat())];
  }

  /** A host gets the path without hash and base, as if the page had named a rule's output. */
  #urlOf({ survey }: Page, prefix: string, file: OutputFile): string {
    const { out, rule } = this.plan;
    const { host } = rule.pages;
    return urlOf(
      host ? '/' : prefix,
      survey.folder,
      `/${relativePosix(out, host ? (file.stablePath ?? file.path) : file.path)}`,
    );
  }

  #outputEdits({ survey: { tags }, blocks }: Page): Edit[] {
    const isGone = (tag: SiteTag): boolean =>
      blocks.some(({ block: { type, open, close }, tags: members }) =>
        type === 'remove' ? open.start < tag.start && tag.start < close.end : members.some((each) => each === tag),
      );
    return (this.plan.rule.pages.host ? [] : tags).flatMap((tag) => {
      const file = isGone(tag) ? undefined : this.#outputOf(tag);
      return file ? tagEdits(tag, file, file.path === file.stablePath ? undefined : withHash(tag.url, file)) : [];
    });
  }

  #rewrite({ file, path: pagePath }: Page, edits: readonly Edit[]): Promise<OutputFile> {
    const { rule, out } = this.plan;
    const { host } = rule.pages;
    const settings = {
      edits: JSON.stringify(edits),
      replace: rule.settings.replace,
      target: host ? file : path.join(out, pagePath),
      isHosts: !!host,
    };
    return new Task(this.tools.joining).job('page', file, settings, (reader): OutputFile => {
      const page = readPage(reader, file, settings.replace);
      const text = applyEdits(page.text, edits);
      const origin = `${rule.key} (${reader.name(file)})`;
      return { path: settings.target, contents: page.encode(text), role: 'page', origin };
    });
  }

  async #copy({ root }: Page, { file, address }: LocalTag, isFolder: boolean): Promise<readonly OutputFile[]> {
    const { workspace } = this.tools.joining;
    const { out } = this.plan;
    const settings = {
      site: [root, workspace.base],
      outs: this.tools.outs,
      isFolder,
      folder: path.posix.dirname(address.path),
      out,
    };
    const task = new Task(this.tools.joining);
    const copies = await task.job('companions', workspace.resolve(file), settings, (reader, script) =>
      (isFolder ? folderOf(reader, script, settings) : modulesOf(reader, script)).map(
        ({ name, relative, contents }): OutputFile => ({
          path: path.join(out, path.posix.join(settings.folder, relative)),
          contents,
          role: 'asset',
          origin: name,
        }),
      ),
    );
    this.tools.warn(task.warnings);
    return copies;
  }
}

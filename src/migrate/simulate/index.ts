// Plays the old pipelines through on the project's file names, to learn what each output is made of.
import path from 'node:path';
import type { Note, Pipeline } from '../description.js';
import type { Project } from '../project.js';
import type { Item } from './item.js';
import { filesOf, type Found, matcher, packageFolderOf, tidy } from './sources.js';
import { asOnDisk, spelledAsOnDisk } from './spelling.js';
import { applyStep, type Witness } from './steps.js';

/** A file that the old tool wrote. */
export interface Product extends Item {
  readonly path: string;
  readonly pipeline: Pipeline;
}

export interface Simulation {
  readonly products: readonly Product[];
  /** What was written only on the way to other outputs. */
  readonly temporary: readonly Product[];
  readonly notes: readonly Note[];
  readonly needs: ReadonlySet<string>;
  readonly needsIfImported: ReadonlySet<string>;
  /** The folders of packages that sources lie in, and that are not there. */
  readonly uninstalled: ReadonlySet<string>;
  readonly modules: ReadonlyMap<string, string>;
}

const TEMPORARY = /(?:^|\/)(?:\.?te?mp|\.build|\.cache|\.grunt)\//;

export function simulate(project: Project, given: readonly Pipeline[]): Simulation {
  const pipelines = given.map((pipeline) => spelledAsOnDisk(project, pipeline));
  // The first round takes old outputs for sources, but tells which files those are.
  const { written } = new Round(project, new Set()).play(pipelines);
  const isOwnSource = ({ path: file, parts, kind }: Product): boolean => kind !== 'joined' && parts[0]?.file === file;
  const stale = new Set(
    [...written.values()]
      .filter((product) => !isOwnSource(product))
      .flatMap(({ path: file, keys }) => (keys.sourcemap ? [file, `${file}.map`] : [file])),
  );
  return new Round(project, stale).play(pipelines).result();
}

class Round {
  readonly written = new Map<string, Product>();
  readonly #notes: Note[] = [];
  readonly #deleted = new Set<string>();
  readonly #needs = new Set<string>();
  readonly #needsIfImported = new Set<string>();
  readonly #uninstalled = new Set<string>();
  readonly #modules = new Map<string, string>();
  readonly #skipped = new Map<
    string,
    { readonly plugin: string; readonly why: string; readonly places: Set<string> }
  >();

  constructor(
    private readonly project: Project,
    private readonly stale: ReadonlySet<string>,
  ) {}

  /** Tasks that ran side by side have no order. One that names a file which is yet to be written waits for it. */
  play(pipelines: readonly Pipeline[]): this {
    for (let waiting = pipelines; waiting.length > 0;) {
      const next = waiting.find((pipeline) => !this.#waits(pipeline)) ?? waiting[0];
      waiting = waiting.filter((pipeline) => pipeline !== next);
      if (next) this.#write(next);
    }
    return this;
  }

  #waits({ sources }: Pipeline): boolean {
    return sources.some((source) =>
      typeof source === 'string'
        ? this.stale.has(tidy(source)) && !this.written.has(tidy(source))
        : this.#waits(source),
    );
  }

  #write(pipeline: Pipeline): void {
    const items = this.#run(pipeline, pipeline.name);
    for (const { writtenAt = '' } of pipeline.deletes ? items : []) this.#deleted.add(writtenAt);
    for (const item of pipeline.out === undefined ? [] : items) {
      const file = asOnDisk(this.project, path.posix.join(pipeline.out ?? '.', item.relative));
      const earlier = this.written.get(file);
      this.#deleted.delete(file);
      // Writing a file back as it was changes nothing.
      if (item.writtenAt === file || (item.kind === 'copy' && item.parts[0]?.file === file && !item.keys.hash))
        continue;
      const isInPlace = earlier && item.parts[0]?.file === earlier.parts[0]?.file;
      // Several streams may add to one index.
      const listed = item.listed && [...(earlier?.listed ?? []), ...item.listed];
      this.written.set(file, { ...item, listed, path: file, pipeline: isInPlace ? earlier.pipeline : pipeline });
    }
  }

  #run(pipeline: Pipeline, name: string): readonly Item[] {
    const { project, written, stale } = this;
    const onMissing = (pattern: string, isInstallable: boolean): void => {
      if (isInstallable) this.#uninstalled.add(packageFolderOf(project, pattern) ?? pattern);
      else if (/\.(?:js|s?css|less)$/.test(pattern) && !/[*{]/.test(pattern) && pipeline.out !== undefined)
        this.#notes.push({ kind: 'doubt', text: `${name} names ${pattern}, which is not there, so it was left out.` });
    };
    let found: Found[] = [];
    for (const source of pipeline.sources) {
      if (typeof source !== 'string') found.push(...this.#run(source, name));
      else if (/^!(?!\()/.test(source))
        found = found.filter(({ at }) => at === undefined || !matcher(tidy(source).slice(1))(at));
      else {
        const known = new Set(found.map(({ at }) => at));
        found = found.concat(
          filesOf({ project, written, stale, onMissing }, pipeline, tidy(source)).filter(({ at }) => !known.has(at)),
        );
      }
    }
    const witness: Witness = {
      used: ({ needs = [], needsIfImported = [], modules = {} }) => {
        for (const each of needsIfImported) this.#needsIfImported.add(each);
        for (const each of needs) this.#needs.add(each);
        for (const [file, text] of Object.entries(modules)) this.#modules.set(file, text);
      },
      skipped: (plugin, why) => {
        const key = `${plugin.replace(/\..*/, '')} ${why}`;
        this.#skipped
          .set(key, this.#skipped.get(key) ?? { plugin, why, places: new Set() })
          .get(key)
          ?.places.add(name);
      },
      doubt: (text) => void this.#notes.push({ kind: 'doubt', text }),
    };
    return pipeline.steps.reduce<readonly Item[]>((items, step) => applyStep(project, step, items, witness), found);
  }

  result(): Simulation {
    const all = [...this.written.values()];
    const named = new Set(all.flatMap(({ parts }) => parts.flatMap(({ file, isAbsent }) => (isAbsent ? file : []))));
    const hasPages = all.some(({ kind }) => kind === 'page');
    const lasting = all.filter(
      ({ path: file }) =>
        !(TEMPORARY.test(file) || this.#deleted.has(file)) ||
        named.has(file) ||
        (hasPages && /\.(?:js|css)$/.test(file)),
    );
    const products = (lasting.length > 0 ? lasting : all).filter((product) => this.#canBeMade(product));
    const skipped = Array.from(this.#skipped.values(), ({ plugin, why, places }): Note => ({
      kind: 'skipped',
      text: `${plugin}, in ${[...places].join(' and ')}: ${why}.`,
    }));
    return {
      products,
      temporary: lasting.length > 0 ? all.filter((product) => !lasting.includes(product)) : [],
      notes: [...this.#notes, ...skipped],
      needs: this.#needs,
      needsIfImported: this.#needsIfImported,
      uninstalled: this.#uninstalled,
      modules: this.#modules,
    };
  }

  #canBeMade({ path: file, kind, parts, pipeline }: Product): boolean {
    const refuse = (why: string): boolean =>
      !this.#notes.push({ kind: 'skipped', text: `${file}, of ${pipeline.name}: ${why}.` });
    if (file.startsWith('/')) return refuse('it lies outside the project');
    if (parts.some((part) => part.file === file))
      return refuse('it was changed in place, and a source is never overwritten');
    const isSameType = path.posix.extname(file) === path.posix.extname(parts[0]?.file ?? '');
    if (kind === 'copy' || kind === 'page')
      return isSameType || parts[0]?.isAbsent === true || refuse('a copy cannot change its extension');
    return kind === 'index' || /\.(?:js|css)$/.test(file) || refuse('only .js and .css files can be built');
  }
}

// Gathers the runs of a build, and keeps track of the files that they would write.
import path from 'node:path';
import { picomatch } from '../../../shared/base/libraries.js';
import type { Note, Pipeline } from '../../description.js';
import { isFunction, UNKNOWN } from '../../sandbox/child/stand-in.js';
import { isDevelopment } from './choose.js';
import { firstText, select, textsIn } from './files.js';
import { copies, isBuilder, lostOptions, minimizes, onlyPrefixes, writesNothing } from './meanings.js';
import { withFiles } from './own-keys.js';
import { blocksOf, isRev, templatesOf } from './pages.js';
import { compiledName, fromRoot, type Work, workOf } from './pipelines.js';
import type { Run } from './tasks.js';

const CODE = /\.(?:js|css)$/;
/** They build scripts from settings, not from lists of files. */
const BUNDLERS =
  /^(?:requirejs|webpack|modernizr|modernizr_builder|bower_concat|browserify|rollup|ts|typescript|sprite|webfont)$/;

export class Build {
  readonly pipelines: Pipeline[] = [];
  readonly #notes = new Map<string, Note>();
  /** Each file that is written, and whether the production build writes it. */
  readonly #made = new Map<string, boolean>();
  readonly #minimized = new Set<string>();
  readonly #read = new Set<string>();
  readonly #seen = new Set<string>();

  constructor(readonly root: string) {}

  get notes(): Note[] {
    return [...this.#notes.values()];
  }

  note(kind: Note['kind'], text: string): void {
    this.#notes.set(text, { kind, text });
  }

  has({ name }: Run): boolean {
    return this.#seen.has(name);
  }

  /** The production build. */
  add(runs: readonly Run[]): void {
    const prepared = runs.filter(({ task }) => task === 'useminPrepare');
    const usemin = runs.findLast(({ task }) => task === 'usemin');
    for (const run of runs) {
      this.#seen.add(run.name);
      if (run === usemin && prepared.length > 0)
        this.pipelines.push(...prepared.flatMap((each) => blocksOf(each, runs, this.root)));
      else if (run.task === 'clean') this.#clean(run);
      else if (run.task === 'ngtemplates' && run.options.usemin && prepared[0]) this.#serve(run, prepared[0]);
      else if (isRev(run)) this.#rev(run, usemin !== undefined, prepared.length > 0);
      else if (!run.task.startsWith('usemin') || !usemin || prepared.length === 0) this.#take(run, true);
    }
  }

  /** A target that the production build does not run. It counts only where it writes other files. */
  addOther(run: Run): void {
    if (this.has(run)) return;
    this.#seen.add(run.name);
    this.#take(run, false);
  }

  /** A block holds only its own tags, so templates that were added to one are fetched from their own URLs. */
  #serve(run: Run, prepare: Run): void {
    const dest = path.posix.join(firstText(prepare.options.dest) ?? 'dist', firstText(run.options.prefix) ?? '');
    this.#take(
      { ...run, task: 'copy', options: {}, mappings: run.mappings.map((each) => ({ ...each, expand: true, dest })) },
      true,
    );
    this.note(
      'skipped',
      `grunt task "${run.name}": the templates are copied to ${dest}, and AngularJS fetches them from there.`,
    );
  }

  /** What was written only to be read by another task, and is then deleted, is no output. */
  #clean({ name, mappings }: Run): void {
    const patterns = textsIn(mappings.map(({ src }) => src)).map((pattern) => fromRoot(this.root, pattern));
    const files = [...this.#made.keys()].filter((file) => this.#read.has(file));
    const sources = select(patterns, (glob) => files.filter((file) => picomatch().isMatch(file, [glob, `${glob}/**`])));
    if (sources.length > 0) this.pipelines.push({ name, sources, steps: [], deletes: true });
    else this.note('skipped', 'grunt task "clean": rulebundle removes its own old outputs, and nothing else.');
  }

  #rev(run: Run, rewritesPages: boolean, inBlocks: boolean): void {
    if (rewritesPages) {
      const what = inBlocks ? 'Files outside the blocks of pages' : 'The files';
      this.note('skipped', `grunt task "${run.name}": ${what} keep their names, so links to them stay right.`);
      return;
    }
    for (const work of this.#works({ ...run, task: 'copy' }))
      this.pipelines.push(...work.pipelines.map((each) => ({ ...each, steps: [...each.steps, { plugin: 'rev' }] })));
  }

  #works(run: Run): Work[] {
    const made = [...this.#made.keys()].map((file) => path.join(this.root, file));
    return run.mappings.flatMap((mapping) => {
      const unknown = textsIn([mapping.src, mapping.dest, mapping.cwd]).find((text) => text.includes(UNKNOWN));
      if (unknown) {
        this.note(
          'doubt',
          `grunt task "${run.name}" was left out, because its path ${unknown} could not be worked out.`,
        );
        return [];
      }
      return /^(?:ngtemplates|html2js)$/.test(run.task)
        ? templatesOf(run, mapping, this.root)
        : workOf(run, mapping, this.root, made);
    });
  }

  #take(given: Run, isProduction: boolean): void {
    const run = withFiles(given);
    const title = `grunt task "${run.name}"`;
    if (run.writes) {
      const files = run.writes.length > 0 ? ` that writes ${run.writes.slice(0, 3).join(', ')}` : '';
      const kind = run.writes.some((file) => CODE.test(file)) ? 'doubt' : 'skipped';
      this.note(kind, `${title} is code of the Gruntfile${files}, which has no place in a config.`);
      return;
    }
    const isKnown = isBuilder(run) || copies(run) || run.task === 'html2js';
    const works = writesNothing(run) && !isKnown ? [] : this.#works(run);
    const pairs = works.flatMap((work) => work.pairs);
    // What a plugin that is not known writes is kept if it only edits files. The report names the plugin.
    const edits =
      pairs.length > 0 &&
      run.task !== 'wiredep' &&
      pairs.every(({ src, dest }) => src.every((file) => sameType(file, dest)));
    if (isKnown ? works.length === 0 : !edits) {
      if (isKnown && !BUNDLERS.test(run.task)) return;
      const code = pairs.find(({ dest }) => CODE.test(dest))?.dest;
      if (code || BUNDLERS.test(run.task))
        this.note('doubt', `grunt task "${run.task}" is not carried over, so nothing builds ${code ?? 'its output'}.`);
      else this.note('skipped', `grunt task "${run.task}" has no place in a config.`);
      return;
    }
    for (const work of works) {
      if (!this.#counts(run, work, isProduction)) {
        const changed = work.pairs.find(({ src, dest }) => src.includes(dest))?.dest;
        if (changed && this.#made.has(changed) && !minimizes(run))
          this.note('doubt', `${title} changes ${changed} in place, but is no part of the build, so it was left out.`);
        else if (changed) this.note('skipped', `${title} changes ${changed} in place, but is no part of the build.`);
        else this.note('skipped', `${title} is a variant of what another task builds.`);
        continue;
      }
      this.pipelines.push(...work.pipelines);
      for (const { src, dest } of work.pairs) {
        this.#made.set(dest, isProduction || this.#made.get(dest) === true);
        for (const file of src) if (file !== dest) this.#read.add(file);
        if (minimizes(run) || src.every((file) => this.#minimized.has(file))) this.#minimized.add(dest);
        else this.#minimized.delete(dest);
      }
      for (const option of lostOptions(run))
        this.note('doubt', `${title}: its option "${option}" is not carried over.`);
      if (isFunction(run.options.url) || isFunction(run.options.bootstrap) || run.options.usemin || run.options.concat)
        this.note(
          'doubt',
          `${title}: of its options, only "module", "prefix", "standalone" and "append" are carried over.`,
        );
    }
  }

  /** Of two variants of one file, the minimized one is for production. */
  #counts(run: Run, { pairs }: Work, isProduction: boolean): boolean {
    if (isProduction) {
      const undoes = pairs.some(({ src, dest }) => this.#minimized.has(dest) && !src.includes(dest));
      return !(undoes && isDevelopment(run.name) && !minimizes(run));
    }
    return pairs.every(({ src, dest }) => {
      const byProduction = this.#made.get(dest);
      if (byProduction === undefined) return !src.includes(dest);
      return minimizes(run) ? !this.#minimized.has(dest) : src.includes(dest) && (!byProduction || onlyPrefixes(run));
    });
  }
}

function sameType(source: string, dest: string): boolean {
  return path.extname(source) === path.extname(dest) && compiledName(source) === source;
}

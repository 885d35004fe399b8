// Where streams start and end.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { toPosix } from '../../../../shared/base/paths.js';
import type { Box } from '../../../sandbox/child/box.js';
import { isFunction, traceOf, UNKNOWN } from '../../../sandbox/child/stand-in.js';
import { filesOf, fromRoot, inQueueOrder, pathOf, vinylOf, written } from './files.js';
import { asPipeline, Flow, keep, merge, type State, steps } from './flow.js';
import type { Tasks } from './tasks.js';

export class Streams {
  constructor(
    readonly box: Box,
    readonly tasks: Tasks,
    readonly version: number,
  ) {}

  /** The files of some globs, which start at the working folder. */
  read = (given: unknown, options: Record<string, unknown> = {}): State => {
    const cwd = isString(options.cwd) ? options.cwd : '.';
    const ignored = [options.ignore].flat().filter(isString);
    const texts = [given, ignored.map((glob) => `!${glob}`)].flat(4).filter(Boolean).map(String);
    for (const text of texts.filter((each) => each.includes(UNKNOWN)))
      this.box.doubt(`The sources ${text} come from a package, and are not known. Add them to the config.`);
    const globs = texts
      .filter((text) => !text.includes(UNKNOWN))
      .map((text) =>
        /^!(?!\()/.test(text) ? `!${fromRoot(cwd, toPosix(text.slice(1)))}` : fromRoot(cwd, toPosix(text)),
      )
      // To gulp, a folder's name means the folder alone.
      .filter((glob) => !isFolder(path.join(this.box.root, glob.replace(/^!/, ''))));
    if (options.dot) {
      const hidden = globs.map((glob) => glob.replace(/(?<=^|\/)\*(?:\.\*)?$/, '.*'));
      globs.unshift(...hidden.filter((glob) => !globs.includes(glob) && filesOf([glob]).length > 0));
    }
    const isNegative = (glob: string): boolean => glob.startsWith('!');
    // Only in gulp 4 does a later glob take again what a `!` took back.
    const sources =
      this.version === 4 ? globs : globs.toSorted((a, b) => Number(isNegative(a)) - Number(isNegative(b)));
    const base = options.cwdbase ? fromRoot(cwd) : isString(options.base) ? fromRoot(options.base) : undefined;
    const files = filesOf(sources, base);
    const state: State = { sources, order: 'breadth-first', base, steps: [], files };
    const queued = this.version < 5 ? files : inQueueOrder(sources, files);
    const last = queued.findLastIndex((file, index) => file !== files[index]);
    if (last === -1) return state;
    this.#queued.set(sources, [...queued.slice(0, last + 1).map(pathOf), ...sources]);
    return { ...state, files: queued };
  };

  /** Sources that spell out gulp 5's order where it is not that of the globs. It matters only if files are joined. */
  readonly #queued = new WeakMap<object, string[]>();

  #inOrder<T extends Omit<State, 'files'>>(state: T, joined = false): T {
    const joins = joined || state.steps.some(({ plugin }) => plugin.includes('concat'));
    const sources = (joins && this.#queued.get(state.sources)) || state.sources;
    return { ...state, sources: sources.map((each) => (isString(each) ? each : this.#inOrder(each, joins))) };
  }

  src = (globs: unknown, options?: unknown): Flow => {
    const own = this.read(globs, isRecord(options) ? options : {});
    return new Flow((state) => merge([state, own]));
  };

  dest = (folder: unknown, given?: unknown): Flow => {
    const { cwd = '.', sourcemaps } = isRecord(given) ? given : {};
    const start = path.resolve(String(cwd));
    if (!isFunction(folder) && (!isString(folder) || folder.includes(UNKNOWN))) {
      const name = traceOf(folder) || isString(folder) ? String(folder) : 'that is given here';
      this.box.doubt(`The destination ${name} is not known, so what goes there is left out.`);
      return new Flow();
    }
    return new Flow((before, only) => {
      const maps = sourcemaps ? [{ plugin: 'sourcemaps', args: [{ inline: sourcemaps === true }] }] : [];
      const state = steps(...maps)(only ? keep(only)(before) : before);
      const outOf = (file: State['files'][number]): string =>
        fromRoot(start, isFunction(folder) ? String(folder(vinylOf(file))) : folder);
      const outs = isString(folder) ? [fromRoot(start, folder)] : [...new Set(state.files.map(outOf))];
      for (const out of outs) {
        const own = state.files.filter((file) => outOf(file) === out);
        if (outs.length === 1) this.write(state, out);
        else this.write(keep(own.map((file) => file.relative))({ ...state, files: own }), out);
      }
      const files = only ? before.files : state.files.map((file) => ({ ...file, base: outOf(file) }));
      return { ...before, files, isWritten: true };
    });
  };

  write = (state: State, out: string): void => {
    if (state.sources.length === 0) return;
    const outputs = state.files.map((file) => pathOf({ ...file, base: out }));
    for (const output of outputs) written.add(output);
    const names = state.steps.map(({ plugin }) => plugin).join(' ');
    if (/gulp-inject\b(?!-)|wiredep/.test(names))
      this.box.doubt(
        'The tags and imports that gulp-inject or wiredep put in are not carried over, nor the bundles made of them.',
      );
    const { origin } = this.tasks;
    const pipeline = { ...asPipeline(this.#inOrder(state), `gulp task "${origin.task}"`), out };
    this.box.emit({ type: 'pipeline', ...origin, pipeline, inputs: state.files.flatMap((file) => file.from), outputs });
  };
}

function isFolder(file: string): boolean {
  try {
    return fs.statSync(file).isDirectory();
  } catch {
    return false;
  }
}

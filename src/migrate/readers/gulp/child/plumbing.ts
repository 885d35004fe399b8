// Working stand-ins for the packages that only route files.
import stream from 'node:stream';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { type Callable, isFunction, nameOf, standIn, toJson, traceOf } from '../../../sandbox/child/stand-in.js';
import { DORMANT, MINIMIZES } from '../findings.js';
import { globsFor, isCondition, renameFor } from './conditions.js';
import { pathOf, vinylOf } from './files.js';
import {
  type Action,
  both,
  chain,
  Flow,
  flowing,
  keep,
  merge,
  NOTHING,
  opposite,
  pass,
  type State,
  steps,
} from './flow.js';
import type { Streams } from './streams.js';

/** A function that can also be imported by these names. */
export function named<T extends Callable>(action: T, ...names: string[]): T {
  return Object.assign(action, Object.fromEntries(names.map((name) => [name, action])));
}

const branch = (target: unknown): Flow => (target ? Flow.of(isFunction(target) ? target() : target) : new Flow());

function gulpIf(condition: unknown, yes: unknown, no?: unknown): Flow {
  if (!isCondition(condition) || condition === 'true') {
    const [taken, other] = condition ? [yes, no] : [no, yes];
    const trace = traceOf(other);
    return trace && MINIMIZES.test(nameOf(trace)) && !taken ? new Flow(steps({ plugin: DORMANT })) : branch(taken);
  }
  const [first, second] = [branch(yes).action, branch(no).action];
  return new Flow((state, only) => {
    const globs = globsFor(condition, state);
    const rest = both(state, opposite(globs), only);
    if (globs.length === 0) return second(state, only);
    const after = first(state, both(state, globs, only));
    if (keepsNames(state, after) || only) return second(after, rest);
    return merge([first(keep(globs)(state)), second(keep(rest)(state))].filter(({ files }) => files.length > 0));
  });
}

const keepsNames = (before: State, after: State): boolean =>
  after.files.every((file) => before.files.some((each) => each.relative === file.relative));

function filter(condition: unknown): Flow {
  let held = { before: NOTHING, after: NOTHING, globs: ['**/*'] };
  const flow: Flow = new Flow((before) => {
    const globs = globsFor(condition, before);
    held = { before, globs, after: keep(globs)(before) };
    return held.after;
  });
  const restore: Action = (state) => {
    flow.state();
    const { before, after, globs } = held;
    const since = state.steps.slice(after.steps.length);
    const isPlain = state.sources === before.sources && since.every(({ plugin, only }) => !only && plugin !== 'filter');
    if (isPlain && keepsNames(after, state)) return steps(...since)(before, globs);
    return merge([keep(opposite(globs))(before), state]);
  };
  // A stream in newer versions, and a function in older ones.
  const restored = Object.assign(flowing(restore), { pipe: (target: unknown) => new Flow(restore).pipe(target) });
  return Object.assign(flow, { restore: restored });
}

function lazypipe(stages: readonly (() => unknown)[] = []): Callable {
  const pipe = (make: Callable, ...args: unknown[]): Callable => lazypipe([...stages, () => make(...args)]);
  return Object.assign(() => chain(stages.map((stage) => stage())), { pipe });
}

function pump(...args: unknown[]): Flow {
  const all = args.flat();
  const callback = isFunction(all.at(-1)) && !('pipe' in Object(all.at(-1))) ? all.pop() : undefined;
  const [first, ...rest] = all.filter(Boolean);
  return rest.reduce<Flow>((flow, next) => flow.pipe(next), Flow.of(first)).on('end', callback);
}

function combine(...args: unknown[]): Flow {
  const parts = args.flat();
  return Flow.of(parts[0]).inputs.length > 0 ? pump(parts) : chain(parts);
}

function mergeStreams(...args: unknown[]): Flow {
  const parts = args.flat().filter((each) => !isRecord(each) || 'pipe' in each);
  return new Flow().add(parts.map((each) => (isFunction(each) ? each() : each)));
}

export function providePlumbing({ box, tasks, src, dest, read }: Streams): void {
  const noop = flowing(pass);
  const piped = (...args: unknown[]): Promise<unknown> => new Promise((resolve) => pump(...args, resolve));
  const promises = { pipeline: piped, finished: (flow: unknown) => piped(flow) };
  const finished = (flow: unknown, callback: unknown): Flow => pump(flow, callback);
  box.give('gulp-if ternary-stream', (condition: unknown, yes: unknown, no: unknown) => {
    if (traceOf(condition))
      box.doubt(`The condition ${String(condition)} comes from a package, and was taken to be true.`);
    return gulpIf(condition, yes, no);
  });
  box.give('gulp-if-else gulp-cond', (condition: unknown, yes: unknown, no: unknown) => branch(condition ? yes : no));
  box.give('gulp-noop gulp-empty vinyl-buffer gulp-buffer', noop);
  box.give('gulp-filter', filter);
  const exclude = (condition: unknown): Flow => new Flow((state) => keep(opposite(globsFor(condition, state)))(state));
  box.give('gulp-ignore', Object.assign(named(exclude, 'exclude'), { include: filter }));
  box.give('lazypipe', () => lazypipe());
  box.give('pump', pump);
  box.give('end-of-stream', finished);
  box.give('stream/promises', promises);
  box.give(
    'stream readable-stream',
    standIn('stream', { ...Object.fromEntries(Object.entries(stream)), pipeline: pump, finished, promises }),
  );
  box.give('stream-combiner stream-combiner2 multipipe pumpify', named(combine, 'obj'));
  box.give('merge-stream merge2 streamqueue stream-series ordered-read-streams gulp-merge', named(mergeStreams, 'obj'));
  box.give('event-stream', standIn('event-stream', { merge: mergeStreams, concat: mergeStreams, pipeline: combine }));
  box.give('gulp-streamify', branch);
  box.give('gulp-clone', noop);
  box.give('gulp-multi-dest', (folders: unknown) => {
    const writers = [folders].flat().map((folder) => dest(folder).action);
    return new Flow((state, only) => writers.map((write) => write(state, only)).at(-1) ?? state);
  });
  box.give('vinyl-fs', standIn('vinyl-fs', { src, dest }));
  const prepend = (globs: unknown, options?: unknown): Flow =>
    new Flow((state) => merge([read(globs, isRecord(options) ? options : {}), state]));
  box.give('gulp-add-src', Object.assign(src.bind(undefined), { append: src, prepend }));
  box.give('gulp-ruby-sass', (first: unknown, options: unknown) => {
    const compile = new Flow(steps({ plugin: 'gulp-ruby-sass', args: [toJson(options ?? first)] }));
    if (first === undefined || isRecord(first)) return compile;
    return src(
      [first]
        .flat()
        .filter(isString)
        .map((glob) => glob.replace(/^[^*]*\/[^.*]*$|^\w+$/, '$&/**/*.{scss,sass}')),
    ).pipe(compile);
  });
  box.give(
    'gulp-rename',
    (how: unknown) =>
      new Flow((state, only) => {
        const args = [isFunction(how) ? renameFor(how, (only ? keep(only)(state) : state).files) : toJson(how)];
        return steps({ plugin: 'gulp-rename', args })(state, only);
      }),
  );
  box.give(
    'gulp-flatmap gulp-foreach',
    (each: Callable) =>
      new Flow((state) => {
        const one = (file: State['files'][number]): State =>
          state.steps.length > 0
            ? keep([file.relative])(state)
            : { sources: [pathOf(file)], base: file.base, steps: [], files: [file] };
        return merge(state.files.map((file) => Flow.of(each(new Flow(() => one(file)), vinylOf(file))).state()));
      }),
  );

  const sequence = Object.assign(tasks.start.bind(undefined), { options: {}, use: (): unknown => sequence });
  box.give('run-sequence gulp4-run-sequence gulp-run-sequence', sequence);
  const later = (...args: unknown[]): unknown => (isFunction(args.at(-1)) ? tasks.start(args) : tasks.compose(args));
  box.give('gulp-sequence', Object.assign(later, { use: () => later }));
  box.give('gulp-sync', () => ({ sync: (list: unknown[]) => list.flat(3), async: (list: unknown[]) => list.flat(3) }));
}

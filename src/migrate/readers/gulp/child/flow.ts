// A stream only remembers what was piped into it. Once a task has ended, each is worked out from its inputs.
import { isString } from '../../../../shared/base/guards.js';
import type { Pipeline, Step } from '../../../description.js';
import { type Callable, isFunction, standIn } from '../../../sandbox/child/stand-in.js';
import { type File, filesAfter, matches } from './files.js';

/** What passes one point of a stream. */
export interface State extends Omit<Pipeline, 'name' | 'out'> {
  readonly files: readonly File[];
  readonly isWritten?: boolean;
}

/** `only` is set inside the branch of a condition. */
export type Action = (state: State, only?: readonly string[]) => State;

export const NOTHING: State = { sources: [], steps: [], files: [] };
export const pass: Action = (state) => state;

export function asPipeline(state: State, name: string): Pipeline {
  return { name, sources: state.sources, order: state.order, base: state.base, steps: state.steps };
}

export function merge(states: readonly State[]): State {
  const parts = states.filter((state) => state.sources.length > 0);
  if (parts.length <= 1) return parts[0] ?? NOTHING;
  const sources = parts.map((state) => asPipeline(state, 'merged stream'));
  return {
    sources,
    steps: [],
    files: parts.flatMap((state) => state.files),
    isWritten: parts.some((state) => state.isWritten),
  };
}

export function steps(...list: readonly Step[]): Action {
  return (start, only) =>
    list.reduce((state, each) => {
      const step = only ? { ...each, only } : each;
      return { ...state, steps: [...state.steps, step], files: filesAfter(state.files, step) };
    }, start);
}

export const keep = (globs: readonly string[]): Action => steps({ plugin: 'filter', args: [globs] });

export function opposite(globs: readonly string[]): string[] {
  return ['**/*', ...globs.map((glob) => (glob.startsWith('!') ? glob.slice(1) : `!${glob}`))];
}

/** The globs that pick what both lists pick. */
export function both(state: State, a: readonly string[], b: readonly string[] | undefined): readonly string[] {
  return b ? state.files.map((file) => file.relative).filter((name) => matches(a, name) && matches(b, name)) : a;
}

/** The streams that have yet to be worked out. */
export const open: Flow[] = [];

export class Flow {
  /** Turns whatever a build file pipes into, such as the result of calling a plugin, into a stream. */
  static of: (value: unknown) => Flow = () => new Flow();

  readonly inputs: Flow[] = [];
  /** Whether it is another stream's input. */
  goesOn = false;
  readonly #listeners: Callable[] = [];
  #state: State | undefined;

  constructor(readonly action: Action = pass) {
    open.push(this);
  }

  state(): State {
    if (!this.#state) {
      // A stream that feeds itself finds nothing there.
      this.#state = NOTHING;
      this.#state = this.action(merge(this.inputs.map((input) => input.state())));
    }
    return this.#state;
  }

  /** The callbacks that wait for its end, once. */
  waiting(): Callable[] {
    return this.#listeners.splice(0);
  }

  pipe(target: unknown): Flow {
    return Flow.of(target).add(this);
  }

  add(...streams: unknown[]): this {
    this.inputs.push(...streams.flat().filter(Boolean).map(Flow.of));
    for (const input of this.inputs) input.goesOn = true;
    this.#state = undefined;
    open.push(this);
    return this;
  }

  on(event: unknown, listener: unknown): this {
    if (isString(event) && /^(?:end|finish|close)$/.test(event) && isFunction(listener)) this.#listeners.push(listener);
    return this;
  }

  once = this.on.bind(this);
  addListener = this.once;
  queue = this.add.bind(this);
  done = (): this => this;
  resume = this.done;
  pause = this.done;
  end = this.done;
  emit = this.done;
  setMaxListeners = this.done;
  removeListener = this.done;
  isEmpty = (): boolean => this.inputs.length === 0;
  /** gulp-typescript's two results. */
  js: Flow = this;
  dts = standIn('gulp-typescript.dts');
}

export function flowing(action: Action): () => Flow {
  return () => new Flow(action);
}

/** One stream that does what several do in a row. */
export function chain(streams: readonly unknown[]): Flow {
  const actions = streams.map((stream) => Flow.of(stream).action);
  return new Flow((start, only) => actions.reduce((state, action) => action(state, only), start));
}

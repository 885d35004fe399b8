// A way is a list of steps. Each step says what it takes of the settings and is handed that and no more,
// so the key of a result, which is made of what the steps took, cannot lack a setting.
import type { Reader } from '../disk/reader.js';
import { keyOf } from './key.js';

export type Step<Work, Settings, Compilers = unknown> = (settings: Settings) => Bound<Work, Compilers> | undefined;

interface Bound<Work, Compilers> {
  readonly taken: unknown;
  readonly run: (work: Work, reader: Reader, compilers: Compilers) => Work | Promise<Work>;
}

/** `takes` picks the step's settings, or gives `false` or nothing where the step is off. */
export function step<Work, Settings, Taken, Compilers = unknown>(
  takes: (settings: Settings) => Taken | false | undefined,
  run: (work: Work, taken: Taken, reader: Reader, compilers: Compilers) => Work | Promise<Work>,
): Step<Work, Settings, Compilers> {
  return (settings) => {
    const taken = takes(settings);
    return taken === false || taken === undefined
      ? undefined
      : { taken, run: (work, reader, compilers) => run(work, taken, reader, compilers) };
  };
}

/** The `takes` of a step that always runs and has no settings. */
export function always(): null {
  return null;
}

/** A way with its settings chosen. */
export interface Route<Work, Compilers> {
  readonly key: string;
  run(work: Work, reader: Reader, compilers: Compilers): Promise<Work>;
}

export class Way<Work extends { readonly isDone?: boolean }, Settings extends object, Compilers> {
  readonly #routes = new WeakMap<Settings, Route<Work, Compilers>>();

  constructor(
    private readonly name: string,
    private readonly steps: readonly Step<Work, Settings, Compilers>[],
  ) {}

  with(settings: Settings, base: string): Route<Work, Compilers> {
    const known = this.#routes.get(settings);
    if (known) return known;
    const bound = this.steps.map((each) => each(settings));
    const taken = bound.map((each) => each && [each.taken]);
    const route: Route<Work, Compilers> = {
      key: `${this.name} ${keyOf(taken, base)}`,
      async run(start, reader, compilers) {
        let work = start;
        for (const each of bound) if (each && !work.isDone) work = await each.run(work, reader, compilers);
        return work;
      },
    };
    this.#routes.set(settings, route);
    return route;
  }
}

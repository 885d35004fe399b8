// grunt's queue. The project's own tasks run, and those of plugins are recorded.
import { isString } from '../../../shared/base/guards.js';
import { recordOf } from '../../plugins/arguments.js';
import type { Box } from '../../sandbox/child/box.js';
import { type Callable, isFunction } from '../../sandbox/child/stand-in.js';
import { type Config, copyOf, isPlain } from './config.js';
import { type Mapping, mappingsOf, pairsOf, textsIn } from './files.js';

/** One target of a plugin's task, with its templates filled in. */
export interface Run {
  readonly task: string;
  /** Such as `uglify:dist`. */
  readonly name: string;
  readonly options: Mapping;
  readonly data: unknown;
  readonly mappings: readonly Mapping[];
  /** For a task of the project's own: the files that its code writes. */
  readonly writes?: readonly string[];
}

export interface Trial {
  readonly tasks: readonly string[];
  readonly runs: readonly Run[];
  readonly errors: readonly unknown[];
}

interface Task {
  readonly body: Callable | readonly string[];
  readonly multi: boolean;
}

const MAX_RUNS = 3000;
/** They pass on to the task that follows their name. */
const WRAPPERS = /^(?:newer|any-newer|changed|force):(?!on$|off$|restore$)/;

export class Tasks {
  readonly own = new Map<string, Task>();
  /** A plugin's task by the name that `renameTask` gave it. */
  readonly renamed = new Map<string, string>();
  readonly flags = new Map<string, unknown>();
  /** The flags that were asked for and not given. */
  readonly missed = new Set<string>();
  current: object = {};
  #queued: string[] = [];
  #written: string[] = [];

  constructor(
    readonly box: Box,
    readonly config: Config,
  ) {}

  register(name: string, args: readonly unknown[], multi = false): void {
    const body = args.find(isFunction) ?? textsIn(args.findLast((each) => each !== undefined));
    this.own.set(name, { body, multi });
  }

  rename(from: string, to: string): void {
    const task = this.own.get(from);
    if (task) this.own.set(to, task);
    else this.renamed.set(to, from);
    this.own.delete(from);
  }

  queue(names: unknown): void {
    this.#queued.push(...textsIn(names));
  }

  wrote(file: string): void {
    this.#written.push(file);
  }

  targetsOf(task: string): string[] {
    const data = this.config.get([task]);
    return Object.keys(isPlain(data) || Array.isArray(data) ? data : {}).filter((key) => !/^_|^options$/.test(key));
  }

  /** What `grunt ...tasks` would do. The config and the flags are as before afterwards. */
  async try(tasks: readonly string[]): Promise<Trial> {
    const [data, flags] = [copyOf(this.config.data), [...this.flags]];
    const waiting = [...tasks];
    const runs: Run[] = [];
    const errors: unknown[] = [];
    for (let count = 0, next = waiting.shift(); next !== undefined; next = waiting.shift()) {
      if (++count > MAX_RUNS) {
        errors.push(`the task "${next}" starts itself without end.`);
        break;
      }
      this.#queued = [];
      try {
        runs.push(...(await this.#run(next.replace(WRAPPERS, ''))));
      } catch (error) {
        errors.push(error);
      }
      waiting.unshift(...this.#queued);
    }
    this.config.data = data;
    this.flags.clear();
    for (const [key, value] of flags) this.flags.set(key, value);
    return { tasks, runs, errors };
  }

  async #run(name: string): Promise<Run[]> {
    const parts = name.split(':');
    const length = parts.findLastIndex((_, at) => this.own.has(parts.slice(0, at + 1).join(':'))) + 1 || 1;
    const task = parts.slice(0, length).join(':');
    const args = parts.slice(length);
    const { body, multi = true } = this.own.get(task) ?? {};
    if (body && !isFunction(body)) return this.#then(body);
    const [target = ''] = multi ? args.splice(0, 1) : [];
    const targets = multi && /^\*?$/.test(target) ? this.targetsOf(task) : [];
    if (targets.length > 0) return this.#then(targets.map((each) => [task, each, ...args].join(':')));

    const data = target ? this.config.get([task, target]) : undefined;
    const options = { ...recordOf(this.config.get([task, 'options'])), ...recordOf(recordOf(data).options) };
    const mappings = mappingsOf(data, target, (key) => this.config.fill(key));
    const run = { task: this.renamed.get(task) ?? task, name, options, data, mappings };
    if (!body) return /^(?:concurrent|parallel)$/.test(task) ? this.#then(sideBySide(data)) : [run];

    let waits = false;
    this.#written = [];
    this.current = {
      name: task,
      nameArgs: name,
      target,
      data,
      args,
      flags: Object.fromEntries(args.map((each) => [each, true])),
      errorCount: 0,
      options: (defaults: object) => ({ ...defaults, ...options }),
      requires: () => true,
      requiresConfig: () => true,
      async: () => ((waits = true), () => undefined),
      get files() {
        return mappings.flatMap((orig) => pairsOf(orig).map((pair) => ({ ...orig, ...pair, orig })));
      },
      get filesSrc() {
        return mappings.flatMap((mapping) => pairsOf(mapping).flatMap(({ src }) => src));
      },
    };
    body.apply(this.current, args);
    if (waits) await this.box.settle();
    return this.#written.length > 0 || waits ? [{ ...run, mappings: [], writes: this.#written }] : [];
  }

  #then(names: readonly string[]): Run[] {
    this.queue(names);
    return [];
  }
}

function sideBySide(data: unknown): string[] {
  return [isPlain(data) ? data.tasks : data]
    .flat(3)
    .flatMap((each) => (isString(each) ? each : textsIn(recordOf(each).args)));
}

// Runs tasks one after another. None is waited for: a task has ended when it has nothing left to do.
import { isString } from '../../../../shared/base/guards.js';
import type { Box } from '../../../sandbox/child/box.js';
import { type Callable, isFunction } from '../../../sandbox/child/stand-in.js';
import { MINIMIZES, type Origin } from '../findings.js';
import { open, type State } from './flow.js';

const BUILDS = /concat|sass$|less$|stylus$|babel|coffee$/;
const MAX_RUNS = 3000;
const MAX_ROUNDS = 100;

export class Tasks {
  readonly named = new Map<string, Callable>();
  /** What watchers would run. */
  readonly watched: unknown[] = [];
  readonly ran = new Set<unknown>();
  origin: Origin = { entry: 'default', task: 'default', production: true };
  readonly #needs = new Map<Callable, readonly unknown[]>();
  readonly #members = new Map<unknown, readonly unknown[]>();
  readonly #running: unknown[] = [];
  #queue: unknown[] = [];
  #runs = 0;

  constructor(
    readonly box: Box,
    readonly self: () => unknown,
  ) {}

  define = (...args: unknown[]): unknown => {
    const [first] = args;
    const body = args.find(isFunction);
    const name = isString(first) ? first : body && nameOf(body);
    if (!name || (isString(first) && args.length === 1)) return this.named.get(String(first));
    const needs = args.find(Array.isArray);
    // One function may serve several tasks with different needs.
    const task = needs || !body ? (done: unknown): unknown => body?.call(this.self(), done) : body;
    if (needs) this.#needs.set(task, needs);
    this.named.set(name, task);
    return this.self();
  };

  /** `series` and `parallel`. */
  compose = (...members: unknown[]): Callable => {
    const task = (done: unknown): void => this.start(members, done);
    this.#members.set(task, members.flat(3));
    return task;
  };

  /** Runs tasks, and callbacks, after the code that is running now. */
  start = (...tasks: unknown[]): void => void this.#queue.push(...tasks.flat(3));

  effect(text: string): void {
    this.box.emit({ type: 'effect', ...this.origin, text });
  }

  async run(given: unknown): Promise<void> {
    const task = isString(given) ? this.named.get(given) : given;
    if (isString(given) && !task) this.box.doubt(`The task "${given}" is used, but was not found.`);
    if (!isFunction(task) || this.#running.includes(task) || ++this.#runs > MAX_RUNS) return;
    const outer = this.origin;
    const members = this.#members.get(task);
    const name = [...this.named].find(([, each]) => each === task)?.[0] ?? (members ? '' : nameOf(task));
    this.origin = { ...outer, task: name || outer.task };
    this.#running.push(task);
    this.ran.add(task);
    for (const need of this.#needs.get(task) ?? [])
      if (!this.#done.has(need) && this.#done.add(need)) await this.run(need);
    for (const member of members ?? []) await this.run(member);
    if (!members) {
      this.box.attempt(() => task.call(this.self(), () => undefined));
      await this.finish();
    }
    this.#running.pop();
    this.origin = outer;
  }

  #noteEnd({ steps, files, isWritten }: State): void {
    const plugin = steps.at(-1)?.plugin;
    const builds = steps.slice(0, -1).some((step) => BUILDS.test(step.plugin) || MINIMIZES.test(step.plugin));
    if (plugin && builds && files.length > 0 && !isWritten)
      this.box.emit({ type: 'unwritten', ...this.origin, plugin });
  }

  /** Whether a callback can run by itself, with no event. */
  standsAlone(callback: Callable): boolean {
    return callback.length === 0 || this.#members.has(callback);
  }

  /** gulp 3 runs what several tasks need only once. */
  readonly #done = new Set<unknown>();

  /** Works out the streams that were made, and runs what waits for them. */
  async finish(): Promise<void> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      await this.box.settle(4);
      const flows = open.splice(0);
      const queue = this.#queue;
      this.#queue = [];
      if (flows.length + queue.length === 0) return;
      for (const flow of flows) this.box.attempt(() => flow.state());
      for (const flow of flows) if (!flow.goesOn) this.box.attempt(() => this.#noteEnd(flow.state()));
      for (const flow of flows) for (const listener of flow.waiting()) this.box.attempt(() => listener.call(flow));
      for (const task of queue) await this.run(task);
    }
  }
}

function nameOf(task: Callable): string {
  return 'displayName' in task && isString(task.displayName) ? task.displayName : task.name;
}

// Without a script that says so, which tasks make the production build.
import { recordOf } from '../../plugins/arguments.js';
import { isPlain } from './config.js';
import { isBuilder, minimizes } from './meanings.js';
import type { Run, Tasks, Trial } from './tasks.js';

const PRODUCTION = /(?:^|[^a-z])(?:prod(?:uction)?|dist|release|live)(?![a-z])/i;
const DEVELOPMENT = /(?:^|[^a-z])(?:dev(?:elop(?:ment)?)?|debug|local|serve|server|watch|test|stag(?:e|ing))(?![a-z])/i;

function rankOf(name: string): number {
  const words = name.replaceAll(/(?<=[a-z])(?=[A-Z])/g, '-');
  if (DEVELOPMENT.test(words)) return -1;
  if (PRODUCTION.test(words)) return 4;
  return ['deploy', 'default', 'build'].indexOf(name) + 1;
}

export const isDevelopment = (name: string): boolean => rankOf(name) < 0;

function scoreOf({ tasks: [name = ''], runs }: Trial): number[] {
  const builders = runs.filter(isBuilder);
  const rank = rankOf(name);
  const minimizing = new Set(builders.filter(minimizes).map((run) => run.task)).size;
  return [builders.length > 0, rank >= 0, minimizing, rank, builders.length].map(Number);
}

function better(a: Trial, b: Trial): number {
  const [first, second] = [scoreOf(a), scoreOf(b)];
  return second.map((value, at) => value - (first[at] ?? 0)).find(Boolean) ?? 0;
}

/** Each task of the project's own, the most like a production build first. */
export async function tryOwnTasks(tasks: Tasks): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const name of tasks.own.keys()) {
    const plain = await tasks.try([name]);
    trials.push(plain);
    // A task such as `build:dist` takes its mode as an argument.
    const { body } = tasks.own.get(name) ?? {};
    if (typeof body !== 'function' || body.length === 0 || isDevelopment(name)) continue;
    for (const mode of ['dist', 'prod', 'production']) {
      const trial = await tasks.try([`${name}:${mode}`]);
      const exists = trial.runs.every((run) => !isBuilder(run) || run.data !== undefined || !run.name.endsWith(mode));
      const count = ({ runs }: Trial): number => runs.filter(minimizes).length;
      if (exists && trial.errors.length === 0 && count(trial) > count(plain)) trials.push(trial);
    }
  }
  return trials.toSorted(better);
}

/** Compilers come before what takes their outputs, and minimizers last. */
const STAGES = [
  /sass|less|compass|stylus|coffee|^ts$|typescript|browserify|babel|templates/,
  /concat/,
  /annotate|logging|prefix|postcss/i,
];

const stageOf = (task: string): number => [...STAGES, /^/].findIndex((pattern) => pattern.test(task));

/** A build may start with what only a watcher compiles. Such a run has to come first. */
export function mayFeed(run: Run, main: readonly Run[]): boolean {
  const builders = main.filter(isBuilder);
  return stageOf(run.task) < 2 && builders.every(({ task }) => task !== run.task && stageOf(task) >= stageOf(run.task));
}

/** Each target that is configured, whether a task names it or not. */
export async function tryTargets(tasks: Tasks): Promise<Trial[]> {
  const names = Object.keys(tasks.config.data).filter(
    (task) => !tasks.own.has(task) && isPlain(tasks.config.raw([task])),
  );
  const trials: Trial[] = [];
  for (const task of names.toSorted((a, b) => stageOf(a) - stageOf(b))) {
    const targets = Object.keys(recordOf(tasks.config.raw([task]))).filter((key) => !/^_|^options$/.test(key));
    const own: Trial[] = [];
    for (const target of targets) own.push(await tasks.try([`${task}:${target}`]));
    trials.push(...own.toSorted(better));
  }
  return trials;
}

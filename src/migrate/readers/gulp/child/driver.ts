import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import type { Box } from '../../../sandbox/child/box.js';
import { asked, parseFlags } from '../../../sandbox/child/flags.js';
import { globSync } from '../../../sandbox/child/globs.js';
import { isFunction, standIn } from '../../../sandbox/child/stand-in.js';
import { DEVELOPS, SHIPS, wordsOf } from '../findings.js';
import { provideBower } from './bower.js';
import { provideBundlers } from './bundlers.js';
import { providePlugins } from './plugins.js';
import { providePlumbing } from './plumbing.js';
import { Streams } from './streams.js';
import { Tasks } from './tasks.js';
import { provideWebpack } from './webpack.js';
import { provideWrappers } from './wrappers.js';

/** Best first. */
const PRODUCTION = [
  /^(?:(?:build|compile) (?:production|prod|dist|release)|(?:production|prod|dist|release) build)$/,
  /^(?:production|prod)$/,
  /^dist$/,
  /^build(?: all)?$/,
  /^(?:compile|release)$/,
  /^default$/,
];

export async function driveGulp(box: Box): Promise<void> {
  const input = isRecord(box.job.input) ? box.job.input : {};
  const version = Number(input.version);
  process.chdir(path.join(box.root, String(input.cwd)));
  const tasks: Tasks = new Tasks(box, () => gulp);
  const streams = new Streams(box, tasks, version);
  const watch = (_: unknown, ...rest: unknown[]): unknown => {
    tasks.effect('watches files');
    const canRun = (each: unknown): boolean =>
      isString(each) || (isFunction(each) && (version > 3 || tasks.standsAlone(each)));
    tasks.watched.push(...rest.flat().filter(canRun));
    const on = (event: unknown, listener: unknown): unknown => {
      if (/^(?:change|all|add)$/.test(String(event)) && isFunction(listener) && tasks.standsAlone(listener))
        tasks.watched.push(listener);
      return watcher;
    };
    const watcher = standIn('gulp.watch', { on });
    return watcher;
  };
  const gulp = standIn('gulp', {
    src: streams.src,
    dest: streams.dest,
    task: tasks.define,
    series: tasks.compose,
    parallel: tasks.compose,
    start: tasks.start,
    run: tasks.start,
    hasTask: (name: string) => tasks.named.has(name),
    lastRun: () => undefined,
    env: parseFlags(box.job.args),
    watch,
  });
  box.provide('gulp', () => gulp);
  box.provide(['gulp-help', 'gulp-param'], () => () => gulp);
  box.provide(
    'gulp-hub',
    (from) =>
      function (globs: unknown) {
        for (const file of globSync(globs, { cwd: path.dirname(from), absolute: true })) register(box.require(file));
      },
  );
  box.provide('gulp-task-loader', () => (options: unknown) => defineFolder(options, false));
  box.provide('gulp-require-tasks', () => (options: unknown) => defineFolder(options, true));
  providePlugins(streams);
  providePlumbing(streams);
  provideBundlers(streams);
  provideWebpack(streams);
  provideBower(streams);
  provideWrappers(streams);

  /** Each file is a task, named for its path. */
  function defineFolder(options: unknown, takesGulp: boolean): void {
    const folder = [options, isRecord(options) && (options.dir ?? options.path)].find(isString) ?? 'gulp-tasks';
    for (const file of globSync('**/*.js', { cwd: folder })) {
      const exports: unknown = box.attempt(() => box.require(path.resolve(folder, file)));
      const { fn = exports, dependencies, deps = dependencies } = Object(exports);
      const body = (done: unknown): unknown =>
        isFunction(fn) && fn.apply({ gulp, opts: options }, takesGulp ? [gulp, done] : [done]);
      tasks.define(file.slice(0, -3).replaceAll('/', ':'), deps ?? [], body);
    }
  }
  function register(exports: unknown): void {
    if (isFunction(exports)) tasks.named.set('default', exports);
    for (const [name, task] of Object.entries(Object(exports))) if (isFunction(task)) tasks.named.set(name, task);
  }
  register(await box.load(box.job.file));
  await tasks.finish();

  const names = [...tasks.named.keys()];
  const chosen = PRODUCTION.flatMap((pattern) => names.filter((name) => pattern.test(wordsOf(name)))).slice(0, 1);
  const production = Array.isArray(input.tasks) ? input.tasks.filter(isString) : chosen;
  box.emit({ type: 'tasks', production });
  const run = (task: unknown, entry: string, isProduction: boolean): Promise<void> => {
    tasks.origin = { entry, task: entry, production: isProduction };
    return tasks.run(task);
  };
  for (const name of production) await run(name, name, true);
  const rank = (name: string): number => Number(DEVELOPS.test(wordsOf(name)) || SHIPS.test(wordsOf(name)));
  for (const name of names.toSorted((a, b) => rank(a) - rank(b)))
    if (!tasks.ran.has(tasks.named.get(name))) await run(name, name, false);
  for (const task of tasks.watched.splice(0))
    if (!tasks.ran.has(isString(task) ? tasks.named.get(task) : task)) await run(task, 'watch', false);
  box.emit({ type: 'asked', names: [...asked], required: box.required });
}

// The `grunt` object.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import { lodash, minimist } from '../../../shared/base/libraries.js';
import { type Box, defaultOf } from '../../sandbox/child/box.js';
import { isFunction, standIn } from '../../sandbox/child/stand-in.js';
import { Config, formatDate } from './config.js';
import { fileApi } from './file-api.js';
import { expand } from './files.js';
import { Tasks } from './tasks.js';

export interface Grunt {
  readonly api: unknown;
  readonly config: Config;
  readonly tasks: Tasks;
  /** The tasks on the command line. */
  readonly given: readonly string[];
  /** Calls what a file exports, as grunt does with a Gruntfile. */
  readonly loadFile: (file: string) => void;
  readonly loadTasks: (folder: string) => void;
}

export function makeGrunt(box: Box): Grunt {
  const config = new Config(() => api);
  const tasks = new Tasks(box, config);
  const switches = ['force', 'f', 'verbose', 'v', 'stack', 'color'];
  const { _: given, ...flags } = minimist()([...box.job.args], { string: ['_'], boolean: switches });
  for (const [key, value] of Object.entries(flags)) tasks.flags.set(key, value);

  const loadFile = (file: string): void => {
    box.attempt(() => {
      const exported = defaultOf(box.require(path.resolve(file)));
      if (isFunction(exported)) exported.call(api, api);
    });
  };
  const loadTasks = (folder: string): void => {
    if (folder.includes('node_modules')) return;
    for (const name of expand('*.{js,cjs,coffee}', { cwd: folder })) loadFile(path.join(folder, name));
  };
  const init = (data: Record<string, unknown> = {}): unknown => (config.data = data);
  const task = {
    registerTask: (name: string, ...args: unknown[]) => (tasks.register(name, args), api),
    registerMultiTask: (name: string, ...args: unknown[]) => (tasks.register(name, args, true), api),
    renameTask: (from: string, to: string) => (tasks.rename(from, to), api),
    run: (...names: unknown[]): unknown => (tasks.queue(names), task),
    exists: (name: string) => tasks.own.has(name) || name in config.data,
    loadTasks,
    loadNpmTasks: () => undefined,
    requires: () => undefined,
    clearQueue: () => task,
    get current() {
      return tasks.current;
    },
  };
  const option = (key: string, ...value: unknown[]): unknown => {
    if (value.length > 0) tasks.flags.set(key, value[0]);
    if (!tasks.flags.has(key)) tasks.missed.add(key);
    return key.startsWith('no-') ? tasks.flags.get(key.slice(3)) === false : tasks.flags.get(key);
  };
  const fail = (problem: unknown): void => box.doubt(problem instanceof Error ? problem : new Error(String(problem)));
  const api: unknown = standIn('grunt', {
    ...task,
    task,
    initConfig: init,
    config: Object.assign(
      (key?: string, ...value: unknown[]) => (key && value.length > 0 ? config.set(key, value[0]) : config.get(key)),
      { init, requires: () => true, escape: (key: string) => key.replaceAll('.', '\\.') },
      {
        get: (key?: string) => config.get(key),
        getRaw: (key?: string) => config.raw(key),
        set: (key: string, value: unknown) => config.set(key, value),
        merge: (more: object) => lodash().merge(config.data, more),
        process: (value: unknown) => config.process(value),
      },
    ),
    template: standIn('grunt.template', {
      process: (text: unknown, options?: { data?: object }) => config.fill(String(text), options?.data),
      today: (mask?: string) => formatDate(new Date(), mask),
      date: (date: string | number | Date, mask?: string) => formatDate(new Date(date), mask),
    }),
    option: Object.assign(option, { flags: () => [], init: () => undefined }),
    file: fileApi((file) => tasks.wrote(file)),
    util: standIn('grunt.util', {
      _: lodash(),
      linefeed: '\n',
      normalizelf: (text: string) => text,
      toArray: (value: ArrayLike<unknown>) => Array.from(value),
      kindOf: (value: unknown) => Object.prototype.toString.call(value).slice(8, -1).toLowerCase(),
    }),
    cli: { tasks: given, options: flags },
    version: '1.6.1',
    fatal: fail,
    fail: standIn('grunt.fail', { fatal: fail }),
  });
  Object.defineProperty(Reflect.get(Object(api), 'config'), 'data', { get: () => config.data, set: init });
  // grunt's templates see lodash.
  Object.assign(globalThis, { _: lodash() });
  addColors();
  return { api, config, tasks, given: given.filter(isString), loadFile, loadTasks };
}

function plain(this: object): unknown {
  return this.valueOf();
}

/** grunt gives strings properties such as `'done'.green`. */
function addColors(): void {
  for (const name of 'red green yellow blue magenta cyan white grey gray underline inverse italic'.split(' ')) {
    // oxlint-disable-next-line no-extend-native -- build files rely on it, and the process is theirs alone
    Object.defineProperty(String.prototype, name, { get: plain, configurable: true });
  }
}

// Working stand-ins for the packages that gather a config from several files.
import path from 'node:path';
import { lodash } from '../../../shared/base/libraries.js';
import { recordOf } from '../../plugins/arguments.js';
import { type Box, defaultOf, isFile } from '../../sandbox/child/box.js';
import { isFunction, standIn } from '../../sandbox/child/stand-in.js';
import type { Grunt } from './api.js';
import { isPlain } from './config.js';
import { expand, firstText, type Mapping, textsIn } from './files.js';

export function provideLoaders(box: Box, { api, config, tasks, loadFile, loadTasks }: Grunt): void {
  /** What each file holds or returns, by its name. */
  const gather = (patterns: readonly string[], data: object): [string, unknown][] =>
    expand(patterns, { filter: 'isFile' }).flatMap((file): [string, unknown][] => {
      const value = box.attempt(() => {
        const exported = defaultOf(box.require(path.resolve(file)));
        return isFunction(exported) ? exported(api, data) : exported;
      });
      return [[path.parse(file).name, value]];
    });
  const filesIn = (folders: unknown): string[] =>
    textsIn(folders).map((folder) => path.posix.join(path.relative('.', folder), '*.{js,cjs,json,yml,yaml,coffee}'));
  const packageData = (): object =>
    isFile('package.json') ? { package: box.require(path.resolve('package.json')) } : {};
  const loadOwn = (options: Mapping): void => textsIn(options.customTasksDir).forEach(loadTasks);

  box.provide('grunt', () => api);
  box.provide('jit-grunt', () => (_: unknown, paths: unknown) => {
    for (const file of textsIn(Object.values(recordOf(paths))))
      if (isFile(file) && !file.includes('node_modules')) loadFile(file);
    return (options: unknown) => loadOwn(recordOf(options));
  });
  box.provide('load-grunt-config', () => (_: unknown, given: unknown) => {
    const options = recordOf(given);
    const data = { ...packageData(), ...recordOf(options.config), ...recordOf(options.data) };
    const found: Record<string, unknown> = {};
    for (const [name, value] of gather(filesIn([options.configPath ?? 'grunt', options.overridePath]), data))
      lodash().merge(found, { [name]: value });
    if (isFunction(options.preMerge)) options.preMerge(found, data);
    const { aliases, ...all } = lodash().merge(found, data);
    if (isFunction(options.postProcess)) options.postProcess(all);
    if (options.init !== false) config.data = all;
    for (const [name, alias] of Object.entries(recordOf(aliases)))
      tasks.register(name, [isPlain(alias) ? alias.tasks : alias]);
    loadOwn(recordOf(options.jitGrunt));
    return all;
  });
  box.provide('load-grunt-configs', () => (_: unknown, given: unknown) => {
    const options = { ...recordOf(given) };
    const sources = recordOf(options.config).src ?? options.config;
    for (const [name, value] of gather(sources ? textsIn(sources) : filesIn('config'), options))
      lodash().merge(options, recordOf(value).tasks ?? { [name]: value });
    return options;
  });
  box.provide('include-all', () => (options: unknown) => {
    const files = expand(filesIn(firstText(recordOf(options).dirname)), {});
    return Object.fromEntries(files.map((file) => [path.parse(file).name, box.require(path.resolve(file))]));
  });
  box.provide('matchdep', () => standIn('matchdep', { filter: () => [], filterDev: () => [], filterAll: () => [] }));
}

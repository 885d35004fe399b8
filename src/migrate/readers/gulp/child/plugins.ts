// Plugins are stand-ins. What is piped into one becomes a step with its name and arguments.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { lodash } from '../../../../shared/base/libraries.js';
import type { Box } from '../../../sandbox/child/box.js';
import { parseFlags } from '../../../sandbox/child/flags.js';
import {
  argsOf,
  isFunction,
  listeners,
  nameOf,
  standIn,
  toJson,
  type Trace,
  traceOf,
} from '../../../sandbox/child/stand-in.js';
import { Flow, flowing, pass, steps } from './flow.js';
import { sass } from './sass.js';
import type { Streams } from './streams.js';
import { sourcesOf, typescript } from './typescript.js';

/** Without the `.on(…)` that follow the plugin's own call. */
function bare({ module, links }: Trace): Trace {
  const end = links.findIndex((link) => link === 'on' || link === 'once');
  return { module, links: end === -1 ? links : links.slice(0, end) };
}

const EFFECTS: readonly (readonly [RegExp, string])[] = [
  [/^(?:child_process|cross-spawn|execa|shelljs|gulp-shell|gulp-run)\b/, 'runs a program'],
  [/^fs\.(?:write|append|copy|cp|createWrite|output|rename|move)/, 'writes a file by its own code'],
  [
    /^(?:browser-sync|gulp-connect\.server|gulp-webserver|gulp-nodemon|express|connect)$|^browser-sync\b.*\.init$/,
    'starts a server',
  ],
  [/^(?:vinyl-ftp|gh-pages|gulp-gh-pages|gulp-rsync|gulp-s?ftp|gulp-awspublish|gulp-s3|surge|ftp-deploy)\b/, 'deploys'],
  [
    /^(?:requirejs|systemjs-builder|jspm|sass|node-sass|critical|workbox-build|sw-precache|modernizr|metalsmith)(?:\.|$)/,
    'builds with a library',
  ],
];

export function providePlugins({ box, tasks, src }: Streams): void {
  const flows = new WeakMap<object, Flow>();
  const flowOf = (given: Trace): Flow => {
    const trace = bare(given);
    const args = argsOf(trace);
    const plugin = nameOf(trace);
    const isEmpty = plugin.startsWith('through') && !args.some(isFunction);
    const step = { plugin, args: args.map((each) => toJson(each)) };
    const own = trace.module === 'gulp-typescript' ? typescript(trace) : [step];
    const action = /^gulp-(?:dart-)?sass$/.test(trace.module) ? sass(step) : steps(...own);
    const flow = flows.get(args) ?? new Flow(isEmpty ? pass : action);
    flows.set(args, flow);
    return flow;
  };
  Flow.of = (value) => {
    if (value instanceof Flow) return value;
    const trace = traceOf(value);
    if (trace) return flowOf(trace);
    if (isFunction(value)) return Flow.of(value());
    if (!isRecord(value) || value.constructor.name === 'PassThrough') return new Flow();
    const flow = flows.get(value) ?? new Flow(steps({ plugin: 'a stream of the build file', args: [] }));
    flows.set(value, flow);
    return flow;
  };

  listeners.push((trace, args) => {
    const name = nameOf(trace);
    const method = trace.links.at(-2);
    const receiver = { module: trace.module, links: trace.links.slice(0, -2) };
    if (method === 'pipe') {
      // The declarations of TypeScript are no part of a site.
      return name.includes('.dts') ? new Flow().pipe(args[0]) : flowOf(receiver).pipe(args[0]);
    }
    if (name === 'gulp-typescript.createProject.src') return src(sourcesOf(argsOf(receiver)[0]));
    if (
      (method === 'on' || method === 'once') &&
      /^(?:end|finish|close|exit)$/.test(String(args[0])) &&
      isFunction(args[1])
    )
      setImmediate(args[1], ...(/close|exit/.test(String(args[0])) ? [0] : []));
    const effect = EFFECTS.find(([pattern]) => pattern.test(name))?.[1];
    if (effect && (name.endsWith('.init') || trace.links.filter(Array.isArray).length === 1)) {
      const words = args
        .slice(0, 2)
        .flat()
        .filter(isString)
        .slice(0, name.startsWith('fs.') ? 1 : 4);
      const detail = effect.includes('server')
        ? ''
        : ` (${
            words
              .join(' ')
              .replaceAll(box.root + path.sep, '')
              .slice(0, 60) || name
          })`;
      tasks.effect(effect + detail);
    }
    return undefined;
  });

  // In a build, no server is running.
  box.provide('browser-sync', () =>
    standIn('browser-sync', { active: false, create: () => box.require('browser-sync') }),
  );
  const env = parseFlags(box.job.args);
  const extension = (file: string, ending: string): string =>
    file.slice(0, file.length - path.extname(file).length) + ending;
  box.provide('gulp-util', () =>
    standIn('gulp-util', { env, noop: flowing(pass), replaceExtension: extension, linefeed: '\n' }),
  );
  const isOn = (name: string): boolean =>
    [Reflect.get(env, name), Reflect.get(env, 'env') === name, process.env.NODE_ENV === name].some(Boolean);
  const mode =
    (on: () => boolean) =>
    (...args: unknown[]) =>
      args.length === 0 ? on() : on() ? args[0] : new Flow();
  const modes = { production: mode(() => isOn('production')), development: mode(() => !isOn('production')) };
  box.provide('gulp-mode', () => () => modes);
  box.provide('gulp-environments', () => standIn('gulp-environments', modes));
  box.provide(
    ['gulp-load-plugins', 'auto-plug'],
    () => (options: unknown) => loadPlugins(box, isRecord(options) ? options : {}),
  );
}

function loadPlugins(box: Box, { rename, postRequireTransforms }: Record<string, unknown>): object {
  const file = box.resolve('./package.json', path.resolve('entry'));
  const manifest = file && box.require(file);
  const { dependencies, devDependencies } = isRecord(manifest) ? manifest : {};
  const packages = [dependencies, devDependencies].filter(isRecord).flatMap(Object.keys);
  const keyOf = (name: string): unknown =>
    (isRecord(rename) && rename[name]) ||
    name.replace(/^gulp[-.]/, '').replaceAll(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
  const get = (target: object, key: string | symbol): unknown => {
    if (key in target || !isString(key)) return Reflect.get(target, key);
    const candidates = packages.filter((name) => keyOf(name) === key);
    const plugin = box.require(
      candidates.find((name) => name.startsWith('gulp')) ?? candidates[0] ?? `gulp-${lodash().kebabCase(key)}`,
    );
    const transform = isRecord(postRequireTransforms) && postRequireTransforms[key];
    return isFunction(transform) ? transform(plugin) : plugin;
  };
  return new Proxy({}, { get });
}

// Builtins that only compute or read are real. All others are stand-ins, like any package.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { ownRequire } from '../../../shared/base/libraries.js';
import type { Box } from './box.js';
import { noting, notingSearches } from './flags.js';
import { type Callable, isFunction, listeners, nameOf, standIn } from './stand-in.js';

const REAL = 'assert buffer crypto events path path/posix path/win32 querystring stream string_decoder url util';
const READS = /^(?:access|exists|l?stat|readdir|readFile|readlink|realpath)(?:Sync)?$|^(?:constants|[FRWX]_OK)$/;
/** Their last argument is called when they are done. */
const CALLING_BACK = /^(?:child_process|fs|fs-extra|del|rimraf|mkdirp|ncp)\b(?!.*\.(?:on|once|watch|watchFile)$)/;

type Form = (read: Callable, name: string) => Callable;

/** A task counts as ended after some turns of the event loop, and a real read in the background could take more. */
function reading(from: object, form: Form): object {
  const entries = Object.entries(from).filter(([key]) => READS.test(key));
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const atOnce: unknown = Reflect.get(fs, `${key}Sync`);
      return [key, isFunction(atOnce) ? form(atOnce, key) : value];
    }),
  );
}

const promising: Form =
  (read) =>
  (...args) =>
    Promise.resolve().then(() => read(...args));
const callingBack: Form =
  (read, name) =>
  (...args) => {
    const done = args.at(-1);
    // fs-extra gives a promise where there is no callback.
    if (!isFunction(done)) return promising(read, name)(...args);
    try {
      const value = read(...args.slice(0, -1));
      return setImmediate(done, ...(name === 'exists' ? [value] : [null, value]));
    } catch (error) {
      return setImmediate(done, error);
    }
  };

const readJsonSync = (file: string): unknown => JSON.parse(fs.readFileSync(file, 'utf8'));
const soon = (action: Callable, _?: number, ...args: unknown[]): unknown => setImmediate(action, ...args);

export function provideBuiltins(box: Box): void {
  for (const name of REAL.split(' ')) box.provide(name, () => ownRequire(`node:${name}`));
  const promises = standIn('fs', reading(fs.promises, promising));
  const extras = { readJsonSync, readJSONSync: readJsonSync, pathExistsSync: fs.existsSync };
  box.provide(['fs', 'graceful-fs', 'fs-extra'], () =>
    standIn('fs', { ...reading(fs, callingBack), ...extras, promises }),
  );
  box.provide('fs/promises', () => promises);
  box.provide('upath', () => standIn('upath', path.posix));
  const elsewhere = (): string => path.resolve('/nowhere');
  const system = { EOL: '\n', platform: os.platform, type: os.type, cpus: () => [{}] };
  box.provide('os', () => standIn('os', { ...system, homedir: elsewhere, tmpdir: elsewhere }));
  const createRequire = (from: string | URL): unknown =>
    box.requireFor(String(from).startsWith('file:') ? fileURLToPath(from) : String(from));
  box.provide('module', () => standIn('module', { createRequire }));

  const real = process;
  const fake = standIn('process', {
    env: noting({ ...box.job.env }, ''),
    argv: notingSearches(['node', box.job.driver, ...box.job.args]),
    cwd: () => real.cwd(),
    chdir: (folder: string) => real.chdir(folder),
    nextTick: real.nextTick.bind(real),
    hrtime: real.hrtime,
    platform: real.platform,
    version: real.version,
    versions: real.versions,
    getBuiltinModule: (name: string) => box.require(name),
  });
  const quiet = standIn('console');
  box.provide('process', () => fake);
  box.provide('console', () => quiet);
  const network = ['fetch', 'WebSocket', 'EventSource'].map((name) => [name, standIn(name)] as const);
  const timers = { setTimeout: soon, setInterval: standIn('setInterval') };
  for (const [name, value] of [...network, ...Object.entries({ process: fake, console: quiet, ...timers })])
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });

  listeners.push((trace, args) => {
    const last = args.at(-1);
    if (isFunction(last) && CALLING_BACK.test(nameOf(trace))) setImmediate(last, null, '', '');
  });
}

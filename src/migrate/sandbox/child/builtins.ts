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

const reading = (from: object): object => Object.fromEntries(Object.entries(from).filter(([key]) => READS.test(key)));
const readJsonSync = (file: string): unknown => JSON.parse(fs.readFileSync(file, 'utf8'));
const soon = (action: Callable, _?: number, ...args: unknown[]): unknown => setImmediate(action, ...args);

export function provideBuiltins(box: Box): void {
  for (const name of REAL.split(' ')) box.provide(name, () => ownRequire(`node:${name}`));
  const promises = standIn('fs', reading(fs.promises));
  const extras = { readJsonSync, readJSONSync: readJsonSync, pathExistsSync: fs.existsSync };
  box.provide(['fs', 'graceful-fs', 'fs-extra'], () => standIn('fs', { ...reading(fs), ...extras, promises }));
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

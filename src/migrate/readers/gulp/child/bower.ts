// The main files of Bower's packages, each after those that it depends on.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, isString, parseRecord } from '../../../../shared/base/guards.js';
import { type Box, isFile } from '../../../sandbox/child/box.js';
import { globSync } from '../../../sandbox/child/globs.js';
import { standIn } from '../../../sandbox/child/stand-in.js';
import { globsFor } from './conditions.js';
import { fromRoot, matches } from './files.js';
import { Flow, NOTHING } from './flow.js';
import type { Streams } from './streams.js';

type Json = Record<string, unknown>;
const record = (value: unknown): Json => (isRecord(value) ? value : {});
const jsonIn = (...files: string[]): Json => {
  const file = files.find(isFile);
  return (file && parseRecord(fs.readFileSync(file, 'utf8'))) || {};
};

function mainFiles(box: Box, options: Json): string[] {
  const own = jsonIn('bower.json');
  const store =
    [options.directory, record(options.paths).bowerDirectory, jsonIn('.bowerrc').directory].find(isString) ??
    'bower_components';
  const overrides = { ...record(own.overrides), ...record(options.overrides) };
  const seen = new Set<string>();
  const missing: string[] = [];
  const visit = (name: string): string[] => {
    if (seen.has(name)) return [];
    seen.add(name);
    const folder = path.resolve(store, name);
    if (!fs.existsSync(folder)) missing.push(name);
    const manifest = jsonIn(...['bower.json', '.bower.json', 'package.json'].map((file) => path.join(folder, file)));
    const override = record(overrides[name]);
    const { main, dependencies } = { ...manifest, ...override };
    if (override.ignore) return [];
    const files = globSync(isRecord(main) ? main.production : main, { cwd: folder, absolute: true });
    return [...Object.keys(record(dependencies)).flatMap(visit), ...files];
  };
  const dev = options.includeDev || options.devDependencies ? record(own.devDependencies) : {};
  const files = Object.keys({ ...record(own.dependencies), ...dev }).flatMap(visit);
  if (missing.length > 0)
    box.doubt(
      `The files of ${missing.join(', ')} are left out, since they are not in ${store}. Run "bower install", then init again.`,
    );
  return files;
}

export function provideBower({ box, src }: Streams): void {
  const main = (...args: unknown[]): string[] => {
    const options = record(args.find((each) => isRecord(each) && !(each instanceof RegExp)));
    const files = mainFiles(box, options);
    const condition = args[0] === options ? options.filter : args[0];
    if (!condition) return files;
    if (typeof condition === 'function') return files.filter((file) => condition(file));
    const globs = globsFor(condition, {
      ...NOTHING,
      files: files.map((file) => ({ base: '.', relative: fromRoot(file), from: [] })),
    });
    return files.filter((file) => matches(globs, fromRoot(file)));
  };
  box.provide('main-bower-files', () => main);
  box.provide('gulp-bower-files', () => (options: unknown) => src(main(options)));
  box.provide('gulp-main-bower-files', () => (...args: unknown[]) => {
    const files = src(main(...args), { base: jsonIn('.bowerrc').directory ?? 'bower_components' });
    return new Flow(() => files.state());
  });
  const wiredep = (given: unknown): object => {
    const excluded = [record(given).exclude].flat().filter((each) => isString(each) || each instanceof RegExp);
    const files = mainFiles(box, record(given)).filter((file) =>
      excluded.every((each) => (isString(each) ? !file.includes(each) : file.search(each) === -1)),
    );
    return Object.fromEntries(
      ['js', 'css', 'scss', 'less'].map((kind) => [kind, files.filter((file) => file.endsWith(`.${kind}`))]),
    );
  };
  box.provide('wiredep', () => Object.assign(wiredep, { stream: standIn('wiredep') }));
}

import path from 'node:path';
import type { TsConfigJson, TsConfigJsonResolved } from 'get-tsconfig';
import type { ParseError } from 'jsonc-parser';
import { BuildError, fail, locate, messageOf } from '../base/diagnostics.js';
import { isString } from '../base/guards.js';
import { getTsconfig, jsonc } from '../base/libraries.js';
import { ancestors, inPackage } from '../base/paths.js';
import { backslashBehind, escapedPaths } from './backslashes.js';
import { decode } from './decode.js';
import type { Reader } from './reader.js';

export type CompilerOptions = TsConfigJson.CompilerOptions;

export interface Tsconfig {
  readonly path: string;
  readonly config: TsConfigJsonResolved;
  /** The folder that `paths` start at. */
  readonly pathsBase?: string;
}

export function nearestTsconfig(reader: Reader, folder: string): string | undefined {
  if (inPackage(reader.name(folder) + '/')) return undefined;
  return ancestors(folder)
    .map((parent) => path.join(parent, 'tsconfig.json'))
    .find((file) => reader.isFile(file));
}

/** A tsconfig with its `extends` chain applied. */
export function readTsconfig(reader: Reader, file: string): Tsconfig {
  // get-tsconfig asks this cache before each file system call, with keys such as `readFileSync:<path>:utf8`.
  // Answering the reads ourselves records them and decodes them like any source.
  const cache = new (class extends Map<string, string> {
    override get(key: string): string | undefined {
      const [, call, target = ''] = /^(\w+Sync):(.*?)(?::utf8)?$/s.exec(key) ?? [];
      if (call === 'readFileSync' && reader.isFile(target)) return readJsonc(reader, target);
      if (call) reader.kind(path.resolve(target));
      return super.get(key);
    }
  })();
  const text = readJsonc(reader, file);
  try {
    const config = getTsconfig().parseTsconfig(file, cache);
    const options = config.compilerOptions ?? {};
    // get-tsconfig notes under a symbol which file of the `extends` chain gave the `paths`.
    const [noted] = Object.getOwnPropertySymbols(options)
      .map((key): unknown => Reflect.get(options, key))
      .filter(isString);
    return {
      path: file,
      config,
      pathsBase: options.baseUrl === undefined ? noted : path.resolve(path.dirname(file), options.baseUrl),
    };
  } catch (error) {
    return fail(
      `Cannot use this tsconfig: ${messageOf(error)}`,
      'Correct "extends", or install the package that it names.',
      locate(file, text, Math.max(0, text.indexOf('"extends"'))),
    );
  }
}

/** Of a tsconfig and those that it refers to, the first that includes a file. `read` gives a tsconfig by its path. */
export function projectOf(
  reader: Reader,
  start: Tsconfig,
  file: string,
  read: (path: string) => Tsconfig,
): Tsconfig | undefined {
  const projects = new Map([[start.path, start]]);
  for (const project of projects.values()) {
    if (getTsconfig().createFilesMatcher(project)(file)) return project;
    for (const reference of project.config.references ?? []) {
      const named = path.resolve(path.dirname(project.path), reference.path);
      const found = reader.kind(named) === 'folder' ? path.join(named, 'tsconfig.json') : named;
      if (!projects.has(found) && reader.isFile(found)) projects.set(found, read(found));
    }
  }
  return undefined;
}

/** Tells which of a tsconfig and those that it refers to a file belongs to. */
export function projectFinder(reader: Reader, start: Tsconfig | undefined): (file: string) => Tsconfig | undefined {
  if (!start?.config.references?.length) return () => start;
  const known = new Map<string, Tsconfig>();
  const read = (file: string): Tsconfig => {
    const tsconfig = known.get(file) ?? readTsconfig(reader, file);
    known.set(file, tsconfig);
    return tsconfig;
  };
  // It is asked once for each import, and each answer compiles the projects' globs.
  const owners = new Map<string, Tsconfig>();
  return (file) => {
    const owner = owners.get(file) ?? projectOf(reader, start, file, read) ?? start;
    owners.set(file, owner);
    return owner;
  };
}

function readJsonc(reader: Reader, file: string): string {
  const text = decode(reader, file);
  const errors: ParseError[] = [];
  const tree = jsonc().parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const backslash = errors[0] && backslashBehind(file, text, errors[0]);
  if (backslash) throw new BuildError([backslash]);
  if (errors[0])
    fail('This file is not valid JSON.', 'Correct the syntax at this place.', locate(file, text, errors[0].offset));
  for (const warning of escapedPaths(file, text, tree)) reader.warn(warning);
  return text;
}

/** The paths that `paths` and `baseUrl` give for an import. */
export function mappedPaths(tsconfig: Tsconfig | undefined, specifier: string): string[] {
  try {
    const candidates = (tsconfig && getTsconfig().createPathsMatcher(tsconfig)?.(specifier)) ?? [];
    return candidates.map((candidate) => path.resolve(candidate));
  } catch {
    // TypeScript reports a malformed `paths`; it maps nothing here.
    return [];
  }
}

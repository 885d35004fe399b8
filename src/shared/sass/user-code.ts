// Runs the user's importers and functions: names them in errors, bounds their time, and tracks what they read.
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { fail, messageOf } from '../base/diagnostics.js';
import { isRecord, isString } from '../base/guards.js';
import { digest } from '../base/hash.js';
import type { SassCallContext } from '../config/options.js';
import { inPackage, resolveTyped } from '../base/paths.js';
import { walk } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';

const ANSWER_SECONDS = 10;

export interface Named {
  readonly value: unknown;
  /** For messages, such as `the importer "./json.js"`. */
  readonly label: string;
}

/** What a call can say about itself, besides what user code sees as `this`. */
export interface Call extends SassCallContext {
  /** Its result follows from its arguments and from files that the reader knows. */
  tracked: boolean;
}

export function dependOn(reader: Reader, target: string): void {
  const file = path.resolve(reader.workspace.base, target);
  if (reader.kind(file) === 'folder') for (const each of walk(reader, file)) reader.watch(each.file);
  else reader.watch(file);
}

/** Code can change without our seeing it, so its results stay in this process. Untracked ones are never reused. */
export async function callUserCode<T>(
  reader: Reader,
  label: string,
  action: (call: Call) => T | Promise<T>,
): Promise<T> {
  const call: Call = {
    tracked: false,
    addDependency(file) {
      call.tracked = true;
      dependOn(reader, file);
    },
  };
  let timer: NodeJS.Timeout | undefined;
  const timeout = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () =>
        reject(new Error(`it gave no answer in ${ANSWER_SECONDS} seconds. It must return a result or call done().`)),
      ANSWER_SECONDS * 1000,
    );
  });
  try {
    return await Promise.race([action(call), timeout]);
  } catch (error) {
    call.tracked = false;
    throw new Error(`${label[0]?.toUpperCase()}${label.slice(1)} failed: ${messageOf(error)}`, { cause: error });
  } finally {
    clearTimeout(timer);
    reader.limitReuse(call.tracked ? 'memory' : 'never');
  }
}

/** Calls a function that may return its result, return a promise of it, or pass it to a callback. */
export function withCallback(
  invoke: (done: (result: unknown) => void) => unknown,
  takesCallback: boolean,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const returned = invoke(resolve);
    // `return setTimeout(...)` and the like are not results.
    const isResult = (value: unknown): boolean =>
      !takesCallback || (value !== undefined && !(isRecord(value) && 'hasRef' in value));
    Promise.resolve(returned).then((value) => isResult(value) && resolve(value), reject);
  });
}

/** The values of a list of settings, with each module path replaced by what the module exports. */
export async function loadCode(reader: Reader, items: readonly unknown[], kind: string): Promise<Named[]> {
  const named: Named[] = [];
  for (const item of items) {
    const values = [isString(item) ? await loadModule(reader, item) : item].flat();
    for (const value of values) {
      const own =
        (isRecord(value) || typeof value === 'function') && 'name' in value && isString(value.name) ? value.name : '';
      const name = isString(item) ? item : own;
      named.push({ value, label: name ? `the ${kind} "${name}"` : `${kind} number ${named.length + 1}` });
    }
  }
  return named;
}

/** By module file: the project files that it was made of when it was loaded, and their content. */
const loaded = new Map<string, { files: readonly string[]; version: string; exports: Promise<unknown> }>();

export async function loadModule(reader: Reader, specifier: string): Promise<unknown> {
  const { base, disk } = reader.workspace;
  const require = createRequire(path.join(base, 'package.json'));
  const local = resolveTyped(base, specifier);
  reader.watch(local);
  try {
    const file = resolveEither(require, local, specifier);
    const versionOf = (files: readonly string[]): string => digest(files.map((each) => disk.fingerprint(each)).join());
    let known = loaded.get(file);
    if (!known || known.version !== versionOf(known.files)) {
      const version = versionOf(known?.files ?? [file]);
      for (const each of known?.files ?? []) delete require.cache[each];
      const exports: Promise<unknown> = import(`${pathToFileURL(file).href}?${version}`).then(
        (module: Record<string, unknown>) => unwrap(module),
      );
      loaded.set(file, (known = { files: known?.files ?? [file], version, exports }));
      await exports.catch(
        (error: unknown) => (
          reader.watch(file),
          Promise.reject(error instanceof Error ? error : new Error(String(error)))
        ),
      );
      const files = [...ownFiles(reader, require, file)];
      loaded.set(file, (known = { files, version: versionOf(files), exports }));
    }
    for (const each of known.files) reader.watch(each);
    return await known.exports;
  } catch (error) {
    reader.limitReuse('never');
    return fail(
      `Cannot load the Sass extension "${specifier}": ${messageOf(error).split('\n', 1)[0]}`,
      'Correct the module or its path, which starts at the config file, or install the package.',
    );
  }
}

function resolveEither(require: NodeJS.Require, local: string, specifier: string): string {
  try {
    return require.resolve(local);
  } catch {
    return require.resolve(specifier);
  }
}

/** The default export, also of an ES module that was compiled to CommonJS; else the named exports. */
function unwrap(module: Record<string, unknown>): unknown {
  const value = 'default' in module ? module.default : { ...module };
  return isRecord(value) && '__esModule' in value && 'default' in value ? value.default : value;
}

function ownFiles(reader: Reader, require: NodeJS.Require, file: string, files = new Set<string>()): Set<string> {
  files.add(file);
  for (const { filename } of require.cache[file]?.children ?? []) {
    if (!files.has(filename) && !inPackage(reader.name(filename))) ownFiles(reader, require, filename, files);
  }
  return files;
}

export function describeValue(value: unknown): string {
  if (value === undefined || value === null || typeof value === 'boolean' || typeof value === 'number')
    return String(value);
  return isString(value)
    ? JSON.stringify(value.slice(0, 40))
    : Array.isArray(value)
      ? 'a list'
      : typeof value === 'function'
        ? 'a function'
        : 'another object';
}

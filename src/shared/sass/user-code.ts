// Runs the user's importers and functions: names them in errors, bounds their time, and tracks what they read.
import { messageOf } from '../base/diagnostics.js';
import { isRecord, isString } from '../base/guards.js';
import type { SassCallContext } from '../config/options.js';
import type { Reader } from '../disk/reader.js';
import { dependOn, loadUserModule } from '../disk/user-modules.js';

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

export async function loadModule(reader: Reader, specifier: string): Promise<unknown> {
  return (await loadUserModule(reader, specifier, 'Sass extension')).value;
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

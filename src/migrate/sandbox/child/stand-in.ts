// A stand-in takes any use, does nothing, and remembers how it came about.
import type { Call } from '../../description.js';

export interface Trace {
  /** The package or builtin. */
  readonly module: string;
  /** Each property that was read, and the arguments of each call. */
  readonly links: readonly (string | readonly unknown[])[];
}

/** Hears each call of a stand-in. An answer other than `undefined` is the call's result. */
export type Listener = (trace: Trace, args: readonly unknown[]) => unknown;
export type Callable = (...args: unknown[]) => unknown;

const traces = new WeakMap<object, Trace>();
export const listeners: Listener[] = [];

/** Starts the text of a stand-in, so that a path made of one can be told from a real one. */
export const UNKNOWN = '«';

export function traceOf(value: unknown): Trace | undefined {
  return typeof value === 'function' ? traces.get(value) : undefined;
}

/** A function that is no stand-in. */
export function isFunction(value: unknown): value is Callable {
  return typeof value === 'function' && !traces.has(value);
}

/** Such as `gulp-sourcemaps.write`. */
export function nameOf({ module, links }: Trace): string {
  return [module, ...links.filter((link) => typeof link === 'string')].join('.');
}

/** The arguments of the last call. */
export function argsOf({ links }: Trace): readonly unknown[] {
  return links.findLast((link) => typeof link !== 'string') ?? [];
}

/** Bound, it can be constructed, and has no `prototype` that a proxy would have to give as it is. */
function blank(this: unknown): unknown {
  return this;
}

/** `members` are real. The result of a call can be awaited. */
export function standIn(module: string, members: object = {}, links: Trace['links'] = [], awaited = false): Callable {
  const trace = { module, links };
  const known = new Map<PropertyKey, unknown>(Object.entries(members));
  const text = (): string => `${UNKNOWN}${nameOf(trace)}»`;
  const call = (args: unknown[]): unknown => {
    const next = { module, links: [...links, args] };
    for (const listener of listeners) {
      const answer = listener(next, args);
      if (answer !== undefined) return answer;
    }
    return standIn(module, {}, next.links);
  };
  const get = (key: string | symbol): unknown => {
    if (known.has(key)) return known.get(key);
    if (key === Symbol.toPrimitive || key === 'toString' || key === 'toJSON') return text;
    if (key === Symbol.iterator) return () => [].values();
    if (typeof key === 'symbol' || key === '__esModule') return undefined;
    if (key === 'default') return proxy;
    if (key === 'length') return 0;
    if (key === 'call' || key === 'apply' || key === 'bind') return Reflect.get(Function.prototype, key);
    if (key === 'then') {
      if (awaited || !Array.isArray(links.at(-1))) return undefined;
      return (next?: Callable) => Promise.resolve(standIn(module, {}, links, true)).then(next);
    }
    known.set(key, standIn(module, {}, [...links, key]));
    return known.get(key);
  };
  // Compiled imports copy a module's own keys and keep its prototype, so named imports are found there.
  const prototype = new Proxy({}, { get: (_, key) => get(key) });
  const proxy: Callable = new Proxy(blank.bind(undefined), {
    get: (_, key) => get(key),
    set: (_, key, value) => Boolean(known.set(key, value)),
    apply: (_, __, args) => call(args),
    construct: (_, args) => Object(call(args)),
    getPrototypeOf: () => prototype,
  });
  traces.set(proxy, trace);
  return proxy;
}

/** A value in the form of `Step.args`. */
export function toJson(value: unknown, parents: readonly unknown[] = []): unknown {
  if (parents.includes(value) || parents.length > 12) return null;
  const inner = (each: unknown): unknown => toJson(each, [...parents, value]);
  const trace = traceOf(value);
  if (trace) return { $call: nameOf(trace), args: argsOf(trace).map(inner) } satisfies Call;
  if (typeof value === 'function') return { $function: String(value) };
  if (value instanceof RegExp) return { $pattern: value.source, flags: value.flags };
  if (value instanceof Date) return value.toJSON();
  if (Array.isArray(value)) return value.map(inner);
  if (typeof value === 'object' && value)
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, inner(each)]));
  return typeof value === 'bigint' || typeof value === 'symbol' ? String(value) : (value ?? null);
}

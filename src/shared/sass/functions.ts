import type { CustomFunction, Value } from 'sass';
import { fail } from '../base/diagnostics.js';
import { type Callable, isCallable, isRecord } from '../base/guards.js';
import type { Reader } from '../disk/reader.js';
import type { SassApi } from './compiler.js';
import { callUserCode, describeValue, type Named } from './user-code.js';

export type Functions = Record<string, CustomFunction<'async'>>;

/** Wraps each function in tables of signatures. */
export function wrapFunctions(
  tables: readonly Named[],
  wrap: (action: Callable, label: string, signature: string) => CustomFunction<'async'>,
): Functions {
  const functions: Functions = {};
  for (const { value, label } of tables) {
    if (!isRecord(value))
      fail(
        `Cannot use ${label}: it is ${describeValue(value)}, not an object of functions.`,
        'Export an object such as { "double($n)": fn }.',
      );
    for (const [key, action] of Object.entries(value)) {
      if (!isCallable(action))
        fail(
          `The Sass function "${key}" is ${describeValue(action)}, not a function.`,
          'Give a function for each signature.',
        );
      // node-sass let a signature leave out its parameters.
      const signature = key.includes('(') ? key.trim() : `${key}($arguments...)`;
      functions[signature] = wrap(action, `the function "${key}"`, key);
    }
  }
  return functions;
}

export function modernFunctions(reader: Reader, api: SassApi, tables: readonly Named[]): Functions {
  return wrapFunctions(
    tables,
    (action, label) => (args) => callUserCode(reader, label, async (call) => adopt(api, await action.call(call, args))),
  );
}

function isValue(value: unknown): value is Value {
  return isRecord(value) && isCallable(value.assertString) && 'asList' in value;
}

function attempt<T>(assertion: () => T): T | undefined {
  try {
    return assertion();
  } catch {
    return undefined;
  }
}

/** A function may build its result with `sass` while `sass-embedded` compiles, which knows only its own classes. */
function adopt(api: SassApi, value: unknown): Value {
  if (!isValue(value)) throw new Error(`it returned ${describeValue(value)}, which is not a Sass value.`);
  if (value.realNull === null) return api.sassNull;
  const map = value.tryMap();
  if (map && !map.contents.isEmpty()) {
    const pairs = map.contents.toArray().map(([key, item]): [Value, Value] => [adopt(api, key), adopt(api, item)]);
    return makeMap(api, pairs);
  }
  if (value.asList.size !== 1 || value.asList.first() !== value) {
    return new api.SassList(
      value.asList.toArray().map((item) => adopt(api, item)),
      { separator: value.separator, brackets: value.hasBrackets },
    );
  }
  const number = attempt(() => value.assertNumber());
  if (number)
    return new api.SassNumber(number.value, {
      numeratorUnits: number.numeratorUnits.toArray(),
      denominatorUnits: number.denominatorUnits.toArray(),
    });
  const text = attempt(() => value.assertString());
  if (text) return new api.SassString(text.text, { quotes: text.hasQuotes });
  if (attempt(() => value.assertBoolean())) return value.isTruthy ? api.sassTrue : api.sassFalse;
  const color = value instanceof api.SassColor ? undefined : attempt(() => value.assertColor().toSpace('rgb'));
  return color
    ? new api.SassColor({
        red: color.channel('red'),
        green: color.channel('green'),
        blue: color.channel('blue'),
        alpha: color.alpha,
        space: 'rgb',
      })
    : value;
}

export function makeMap(api: SassApi, pairs: readonly (readonly [Value, Value])[]): Value {
  return new api.SassMap(pairs.reduce((map, [key, item]) => map.set(key, item), new api.SassMap().contents));
}

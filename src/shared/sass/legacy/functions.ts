import type { Value } from 'sass';
import { isCallable, isRecord } from '../../base/guards.js';
import type { Reader } from '../../disk/reader.js';
import { type Functions, makeMap, wrapFunctions } from '../functions.js';
import type { SassApi } from '../compiler.js';
import { callUserCode, describeValue, type Named, withCallback } from '../user-code.js';
import {
  type LegacyValue,
  SassBoolean,
  SassColor,
  SassList,
  SassMap,
  SassNull,
  SassNumber,
  SassString,
} from './types.js';

/** Wraps functions in the style of node-sass. `options` is what they see as `this.options`. */
export function legacyFunctions(reader: Reader, api: SassApi, tables: readonly Named[], options: object): Functions {
  return wrapFunctions(tables, (action, label, signature) => (values) => {
    const args = (signature.includes('(') ? values : (values[0]?.asList.toArray() ?? [])).map((value) =>
      toLegacy(api, value),
    );
    return callUserCode(reader, label, async (call) => {
      // Wrappers hide their parameters, so a function with none may still take `done`.
      const takesDone =
        action.length > args.length || (action.length === 0 && /\barguments\b|\.\.\./.test(String(action)));
      return fromLegacy(
        api,
        await withCallback((done) => action.call(Object.assign(call, { options }), ...args, done), takesDone),
      );
    });
  });
}

function toLegacy(api: SassApi, value: Value): LegacyValue {
  if (value.realNull === null) return SassNull.NULL;
  if (value instanceof api.SassBoolean) return value.isTruthy ? SassBoolean.TRUE : SassBoolean.FALSE;
  if (value instanceof api.SassNumber)
    return new SassNumber(
      value.value,
      value.numeratorUnits.join('*') + (value.denominatorUnits.isEmpty() ? '' : `/${value.denominatorUnits.join('*')}`),
    );
  if (value instanceof api.SassString) return Object.assign(new SassString(value.text), { quoted: value.hasQuotes });
  if (value instanceof api.SassColor) {
    const rgb = value.toSpace('rgb');
    return new SassColor(
      Math.round(rgb.channel('red')),
      Math.round(rgb.channel('green')),
      Math.round(rgb.channel('blue')),
      rgb.alpha,
    );
  }
  if (value instanceof api.SassMap) {
    const map = new SassMap(value.contents.size);
    for (const [index, [key, item]] of value.contents.toArray().entries()) {
      map.setKey(index, toLegacy(api, key));
      map.setValue(index, toLegacy(api, item));
    }
    return map;
  }
  // node-sass had no type for a calculation, and passed its text.
  if (!(value instanceof api.SassList)) return new SassString(String(value));
  const list = new SassList(value.asList.size, value.separator === ',');
  for (const [index, item] of value.asList.toArray().entries()) list.setValue(index, toLegacy(api, item));
  return list;
}

/** Goes by methods, not by class, so that values made with the `types` of an old Sass package work too. */
function fromLegacy(api: SassApi, value: unknown): Value {
  if (value instanceof Error) throw value;
  const has = (method: string): boolean => isRecord(value) && isCallable(value[method]);
  const get = (method: string, index?: number): unknown => {
    const getter = isRecord(value) ? value[method] : undefined;
    return isCallable(getter) ? getter.apply(value, index === undefined ? [] : [index]) : undefined;
  };
  const each = <T>(make: (index: number) => T): T[] =>
    Array.from({ length: Number(get('getLength')) }, (_, index) => make(index));
  const channel = (method: string, max: number): number => Math.min(max, Math.max(0, Number(get(method))));

  if (has('getUnit')) {
    const [over = [], under = []] = String(get('getUnit'))
      .split('/')
      .map((units) => units.split('*').filter(Boolean));
    return new api.SassNumber(Number(get('getValue')), { numeratorUnits: over, denominatorUnits: under });
  }
  if (has('getR'))
    return new api.SassColor({
      red: channel('getR', 255),
      green: channel('getG', 255),
      blue: channel('getB', 255),
      alpha: channel('getA', 1),
      space: 'rgb',
    });
  if (has('getKey'))
    return makeMap(
      api,
      each((index) => [fromLegacy(api, get('getKey', index)), fromLegacy(api, get('getValue', index))]),
    );
  if (has('getLength'))
    return new api.SassList(
      each((index) => fromLegacy(api, get('getValue', index))),
      { separator: get('getSeparator') ? ',' : ' ' },
    );
  const plain = get('getValue');
  if (typeof plain === 'string')
    return new api.SassString(plain, { quotes: value instanceof SassString && value.quoted });
  if (typeof plain === 'boolean') return plain ? api.sassTrue : api.sassFalse;
  if (value instanceof SassNull || (isRecord(value) && value.realNull === null)) return api.sassNull;
  throw new Error(`it returned ${describeValue(value)}, which is not one of sassTypes.`);
}

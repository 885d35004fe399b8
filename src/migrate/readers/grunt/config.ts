// grunt.config and grunt.template.
import { isRecord, isString } from '../../../shared/base/guards.js';
import { lodash } from '../../../shared/base/libraries.js';
import { UNKNOWN } from '../../sandbox/child/stand-in.js';

type Key = string | readonly string[];

/** A text that is only one property's name stands for its value, which may be a list. */
const WHOLE = /^<%=\s*([\w$]+(?:\.[\w$]+)*)\s*%>$/;
/** With a pattern of its own, lodash leaves `${…}` alone. */
const SYNTAX = { interpolate: /<%=([^]+?)%>/g };
const MAX_DEPTH = 30;

const partsOf = (key: Key): readonly string[] =>
  isString(key) ? key.split(/(?<!\\)\./).map((part) => part.replaceAll('\\.', '.')) : key;

export function isPlain(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && lodash().isPlainObject(value);
}

export function copyOf(data: Record<string, unknown>): Record<string, unknown> {
  return lodash().cloneDeepWith(data, (value: unknown) => (typeof value === 'function' ? value : undefined));
}

export class Config {
  data: Record<string, unknown> = {};

  constructor(readonly grunt: () => unknown) {}

  raw(key?: Key): unknown {
    return key ? lodash().get(this.data, partsOf(key)) : this.data;
  }

  get(key?: Key): unknown {
    return this.process(this.raw(key));
  }

  set(key: Key, value: unknown): unknown {
    lodash().set(this.data, partsOf(key), value);
    return value;
  }

  process(value: unknown, depth = 0): unknown {
    if (depth > MAX_DEPTH) throw new Error('A template of the config refers to itself');
    if (Array.isArray(value)) return value.map((each) => this.process(each, depth + 1));
    if (isPlain(value)) return lodash().mapValues(value, (each) => this.process(each, depth + 1));
    if (!isString(value)) return value;
    const name = WHOLE.exec(value)?.[1];
    return (name ? this.process(this.raw(name), depth + 1) : undefined) ?? this.fill(value);
  }

  /** A template that fails gives a text that is marked as unknown, so only the task that needs it is lost. */
  fill(template: string, data: object = this.data): string {
    let text = template;
    try {
      for (let turn = 0; turn < MAX_DEPTH && text.includes('<%'); turn++)
        text = lodash().template(text, SYNTAX)({ grunt: this.grunt(), ...data });
      return text;
    } catch {
      return text.replaceAll(/<%=?\s*([^]*?)\s*%>/g, `${UNKNOWN}$1»`);
    }
  }
}

const NAMED_MASKS: Readonly<Record<string, string>> = {
  default: 'ddd mmm dd yyyy HH:MM:ss',
  isoDate: 'yyyy-mm-dd',
  isoDateTime: "yyyy-mm-dd'T'HH:MM:ss",
  shortDate: 'm/d/yy',
  mediumDate: 'mmm d, yyyy',
  longDate: 'mmmm d, yyyy',
  fullDate: 'dddd, mmmm d, yyyy',
};

/** By the masks of the `dateformat` package, in UTC. */
export function formatDate(date: Date, mask = 'default'): string {
  const word = (options: Intl.DateTimeFormatOptions): string =>
    date.toLocaleString('en', { ...options, timeZone: 'UTC' });
  const hours = date.getUTCHours();
  const numbers: Record<string, number> = {
    d: date.getUTCDate(),
    m: date.getUTCMonth() + 1,
    H: hours,
    h: hours % 12 || 12,
    M: date.getUTCMinutes(),
    s: date.getUTCSeconds(),
  };
  return (NAMED_MASKS[mask] ?? mask.replace(/^UTC:/, '')).replaceAll(
    /d{1,4}|m{1,4}|yy(?:yy)?|([HhMs])\1?|TT|Z|'[^']*'|"[^"]*"/g,
    (token) => {
      const [letter = ''] = token;
      if (letter === 'y') return String(date.getUTCFullYear()).slice(-token.length);
      if (letter === 'T') return hours < 12 ? 'AM' : 'PM';
      if (letter === 'Z') return 'UTC';
      if (!(letter in numbers)) return token.slice(1, -1);
      if (token.length < 3) return String(numbers[letter]).padStart(token.length, '0');
      return word({ [letter === 'd' ? 'weekday' : 'month']: token.length === 3 ? 'short' : 'long' });
    },
  );
}

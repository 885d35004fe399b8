// A file on its way through an old pipeline: what it is made of, and what has been done to it.
import path from 'node:path';
import { isRecord, isString } from '../../shared/base/guards.js';
import type { Order } from '../../shared/disk/glob.js';
import type { Keys } from '../description.js';
import type { Effect } from '../plugins/effect.js';

/** One source. */
export interface Part {
  readonly file: string;
  /** The item of the pipeline's list that took it, and the `!` items of that list. */
  readonly pattern: string;
  readonly negations: readonly string[];
  readonly order?: Order;
  /** It is not on disk: a package that is not installed, or the output of another rule. */
  readonly isAbsent?: boolean;
  readonly isEntry?: boolean;
  readonly bundler?: Effect['bundler'];
  readonly template?: Effect['templates'];
}

export interface Item {
  /** Its present path below its base. */
  readonly relative: string;
  readonly parts: readonly Part[];
  readonly keys: Keys;
  /** A `copy` has its source's bytes. */
  readonly kind: 'copy' | 'compiled' | 'joined' | 'page' | 'index';
  /** For an index: the files that it lists. */
  readonly listed?: readonly Item[];
  /** Where an earlier pipeline wrote it, if nothing has been done to it since. */
  readonly writtenAt?: string;
}

/** A source that is not on disk, because another rule or `init` itself writes it. */
export function madePart(file: string): Part {
  return { file, pattern: file, negations: [], isAbsent: true };
}

export function extensionOf({ relative }: Item): string {
  return path.posix.extname(relative).toLowerCase();
}

export function isSame(a: unknown, b: unknown): boolean {
  const sorted = (_: string, value: unknown): unknown =>
    isRecord(value) ? Object.entries(value).toSorted(([x], [y]) => (x < y ? -1 : 1)) : value;
  return JSON.stringify(a, sorted) === JSON.stringify(b, sorted);
}

/** The settings that do both, `later` after `earlier`. */
export function merged(earlier: Keys, later: Keys): Keys {
  const keys = mergedRecords(earlier, later);
  const texts = (...given: unknown[]): string => [...new Set(given.filter(isString))].join('\n');
  if (earlier.banner && later.banner) keys.banner = texts(later.banner, earlier.banner);
  if (earlier.footer && later.footer) keys.footer = texts(earlier.footer, later.footer);
  return keys;
}

function mergedRecords(
  earlier: Readonly<Record<string, unknown>>,
  later: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const result = { ...earlier };
  for (const [key, value] of Object.entries(later)) {
    const old = result[key];
    if (Array.isArray(old) && Array.isArray(value))
      result[key] = [...old, ...value.filter((each) => !old.some((known) => isSame(known, each)))];
    else result[key] = isRecord(old) && isRecord(value) ? mergedRecords(old, value) : (value ?? old);
  }
  return result;
}

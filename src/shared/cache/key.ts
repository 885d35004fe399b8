import { isCallable } from '../base/guards.js';
import { digest } from '../base/hash.js';

const numbers = new WeakMap<object, number>();
let count = 0;

/** A number that tells one object from all others in this process. */
export function identityOf(value: object): number {
  let number = numbers.get(value);
  if (number === undefined) numbers.set(value, (number = ++count));
  return number;
}

/**
 * Settings as text. Code and class instances count by identity, since their text does not tell what they do.
 * Paths below `base` lose it, so that the key holds in any checkout folder.
 */
export function keyOf(settings: unknown, base: string): string {
  const open = new Set<unknown>();
  const describe = (value: unknown): unknown => {
    if (typeof value === 'string') return value.replaceAll(base, '\0');
    if (value instanceof RegExp) return { pattern: String(value) };
    if (isCallable(value)) return { code: String(value), identity: identityOf(value) };
    if (typeof value !== 'object' || value === null) return value;
    const isPlain = [Object.prototype, Array.prototype, null].includes(Object.getPrototypeOf(value));
    if (!isPlain || open.has(value)) return { identity: identityOf(value) };
    open.add(value);
    const entries = Object.entries(value).map(([key, item]) => [key, describe(item)]);
    open.delete(value);
    return entries;
  };
  return digest(JSON.stringify([describe(settings)]));
}

// The note on content that is in a bundle twice, and its wording.
import { shortPath } from '../terminal.js';
import type { Share } from './shares.js';

export interface Double {
  /** One file that comes in several times, files with equal content, or copies of a library that differ. */
  readonly kind: 'repeated' | 'equal' | 'library';
  readonly message: string;
  readonly files: readonly string[];
  /** About how much of the bundle it wastes. */
  readonly bytes: number;
}

/** A file in a bundle, and the source of the bundle that brought it. */
export interface Place {
  readonly share: Share;
  readonly entry: Share;
  /** It stands for all that its entry compiled to. */
  readonly isWhole?: boolean;
}

export function sizeOf({ share }: Place): number {
  return Buffer.byteLength(share.code);
}

export function labelOf({ share, entry }: Place): string {
  return shortPath(share.file) + (share.file === entry.file ? '' : ` (through ${shortPath(entry.file)})`);
}

export function listOf(items: readonly string[]): string {
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

/** All but the largest count as waste. */
export function doubleOf(kind: Double['kind'], message: string, places: readonly Place[]): Double {
  const [, ...others] = places.map(sizeOf).toSorted((a, b) => b - a);
  const files = [...new Set(places.map(({ share }) => share.file))];
  return { kind, message, files, bytes: others.reduce((sum, size) => sum + size, 0) };
}

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return [...groups.values()];
}

// Paths and globs as the config writes them.
import type { Location } from '../base/diagnostics.js';
import { resolveTyped } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { type ConfigDocument, formatKeys, type KeyPath } from './document.js';

/** A path or glob from the config, and where it was written. */
export interface ConfigPath {
  readonly text: string;
  /** Whether a leading `!` makes it take back what earlier items of its list took. */
  readonly negated: boolean;
  /** The text without that `!`. */
  readonly pattern: string;
  readonly absolute: string;
  readonly key: string;
  readonly at: () => Location;
}

export class ConfigPaths {
  constructor(
    private readonly reader: Reader,
    readonly document: ConfigDocument,
    readonly base: string,
  ) {}

  one(text: string, keys: KeyPath): ConfigPath {
    return {
      text: text.trim(),
      negated: false,
      pattern: text.trim(),
      absolute: resolveTyped(this.base, text),
      key: formatKeys(keys),
      at: () => this.document.locate(keys),
    };
  }

  list(texts: readonly string[] | undefined, keys: KeyPath): ConfigPath[] {
    const { reader, base } = this;
    return (texts ?? []).map((text, index) =>
      listItem(reader, base, this.one(asOnDisk(reader, base, text), [...keys, index])),
    );
  }
}

/** A path that exists means itself, and `!(a|b)` is a glob. */
function listItem(reader: Reader, base: string, item: ConfigPath): ConfigPath {
  if (!/^!(?!\()./.test(item.text) || reader.kind(item.absolute) !== 'none') return item;
  const pattern = asOnDisk(reader, base, item.text.slice(1).trim());
  return { ...item, negated: true, pattern, absolute: resolveTyped(base, pattern) };
}

/** An accented letter has two spellings in Unicode. macOS takes either for a name, and other systems only the one on disk. */
function asOnDisk(reader: Reader, base: string, text: string): string {
  const spellings = new Set([text, text.normalize('NFC'), text.normalize('NFD')]);
  if (spellings.size === 1) return text;
  return [...spellings].find((each) => reader.kind(resolveTyped(base, each)) !== 'none') ?? text;
}

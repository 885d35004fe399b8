import path from 'node:path';
import type { Config, ConfigPath, IgnoreRule, Rule } from '../config/load.js';
import { FILE_TYPES } from '../config/schema.js';
import { isInside, pathKey, relativePosix } from '../base/paths.js';
import { parseGlob } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';
import { typeOf } from './kinds.js';
import { takenBackBy } from './take-back.js';

interface Matcher {
  readonly rule: IgnoreRule;
  readonly by: ConfigPath;
  file(file: string): boolean;
  /** Whether nothing below a folder can be taken. */
  folder?(folder: string): boolean;
}

export class Ignores {
  readonly #matchers: Matcher[];

  constructor(reader: Reader, config: Config) {
    this.#matchers = config.ignores.flatMap((rule) => matchersOf(reader, config, rule));
  }

  /** The ignore path that covers a file, given as found and with links resolved. */
  file(rule: Rule, file: string, real: string): ConfigPath | undefined {
    return this.#matchers.find((each) => applies(each, rule) && (each.file(file) || (real !== file && each.file(real))))
      ?.by;
  }

  folder(rule: Rule, folder: string): ConfigPath | undefined {
    return this.#matchers.find((each) => applies(each, rule) && each.folder?.(folder))?.by;
  }
}

function applies({ rule: ignore }: Matcher, rule: Rule): boolean {
  return rule.join || !ignore.onlyWhenJoining;
}

function matchersOf(reader: Reader, config: Config, rule: IgnoreRule): Matcher[] {
  let matchers: Matcher[] = [];
  for (const by of rule.paths) {
    if (by.negated) {
      const isSpared = takenBackBy(reader, config.base, by);
      // Scans must now enter the folders, to find what is spared.
      matchers = matchers.map((each) => ({ rule, by: each.by, file: (file) => each.file(file) && !isSpared(file) }));
    } else {
      const next = matcher(reader, config, rule, by);
      if (next) matchers.push(next);
    }
  }
  return matchers;
}

function matcher(reader: Reader, config: Config, rule: IgnoreRule, by: ConfigPath): Matcher | undefined {
  const hasType = (file: string): boolean =>
    rule.types.length === FILE_TYPES.length || rule.types.some((type) => type === typeOf(file));
  const kind = reader.kind(by.absolute);
  const places =
    kind === 'none' ? [] : [...new Set([by.absolute, reader.real(by.absolute)].map((each) => pathKey(each)))];
  if (kind === 'file') return { rule, by, file: (file) => places.includes(pathKey(file)) };
  if (kind === 'folder') {
    const holds = (file: string): boolean =>
      places.some((place) => (rule.recursive ? isInside(place, pathKey(file)) : place === pathKey(path.dirname(file))));
    const isWhole = rule.recursive && rule.types.length === FILE_TYPES.length;
    return { rule, by, file: (file) => hasType(file) && holds(file), folder: isWhole ? holds : undefined };
  }
  const glob = parseGlob(config.base, by.text);
  if (!glob) {
    reader.warn({
      message: `${by.key}: "${by.text}" does not exist, so it ignores nothing.`,
      remedy: 'Correct the path, or remove it. It starts at the config file.',
      ...by.at(),
    });
    return undefined;
  }
  const matches = (file: string): boolean =>
    file !== glob.base && isInside(glob.base, file) && glob.matches(relativePosix(glob.base, file));
  const inMatchedFolder = (file: string): boolean => {
    const folder = path.dirname(file);
    return folder.length > glob.base.length && (matches(folder) || (rule.recursive && inMatchedFolder(folder)));
  };
  return { rule, by, file: (file) => hasType(file) && (matches(file) || inMatchedFolder(file)) };
}

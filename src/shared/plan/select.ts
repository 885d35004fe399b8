// Puts the sources of one rule in order.
import path from 'node:path';
import type { Config, ConfigPath, Rule } from '../config/load.js';
import { type Diagnostic, fail } from '../base/diagnostics.js';
import { byCodePoint, pathKey, relativePosix } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { copyWarning } from './stray-copies.js';
import { Finder, type List, type PlannedSource, type Skipped } from './find.js';
import type { Ignores } from './ignore.js';
import { isLegacyOutputName, type SkipList } from './skip.js';
import { takenBackBy } from './take-back.js';
import { withTemplateKeys } from './templates.js';

export type { PlannedSource, Skipped };

const MAX_FILES = 100_000;

/** An item of a list, with what it takes. */
interface Item {
  readonly by: ConfigPath;
  readonly sources: readonly PlannedSource[];
}

export class Selection {
  readonly skipped: Skipped[];
  readonly errors: Diagnostic[];
  readonly warnings: Diagnostic[];
  readonly #finder: Finder;
  readonly #sources = new Map<string, PlannedSource>();
  /** The keys of the sources that the config names one by one. */
  readonly #named = new Set<string>();

  constructor(
    private readonly reader: Reader,
    private readonly config: Config,
    private readonly rule: Rule,
    private readonly ignores: Ignores,
    skipList: SkipList,
    isMade: (file: string) => boolean,
  ) {
    this.#finder = new Finder(reader, config, rule, ignores, skipList, isMade);
    ({ skipped: this.skipped, errors: this.errors, warnings: this.warnings } = this.#finder);
  }

  select(): PlannedSource[] {
    const { rule, reader } = this;
    const paths = this.#items(rule.paths, undefined);
    const entries = (['js', 'ts', 'scss', 'sass', 'less'] as const).flatMap((list) =>
      this.#items(rule.entries[list], list),
    );
    const descending = paths.toSorted((a, b) => byCodePoint(b.by.absolute, a.by.absolute));
    const isFile = ({ by }: Item): boolean => reader.isFile(by.absolute);
    const order = this.config.legacy
      ? [...descending.filter(isFile), ...entries, ...descending.filter((each) => !isFile(each))]
      : [...paths, ...entries];
    for (const { sources } of order) for (const source of sources) this.#add(source);

    if (rule.copies) return [...this.#sources.values()];
    const taken = [...this.#sources].flatMap(([key, source]) => {
      const full = this.#fullFormOf(source);
      if (full) this.skipped.push({ path: source.file, reason: `${path.basename(full)} is taken instead` });
      const copy = full || this.#named.has(key) ? undefined : copyWarning(reader, source.file);
      if (copy) this.warnings.push(copy);
      return full ? [] : source;
    });
    return rule.templates ? [...taken, ...this.#templates(rule.templates.paths)] : taken;
  }

  /** Whether an ignore rule or a `!` in `paths` leaves out a file that a directive finds in a folder. */
  leavesOut(file: string): boolean {
    const { reader, config, rule } = this;
    const isTakenBack = rule.paths.some((by) => by.negated && takenBackBy(reader, config.base, by)(file));
    return isTakenBack || !!this.ignores.file(rule, file, reader.real(file));
  }

  #templates(written: readonly ConfigPath[]): PlannedSource[] {
    this.#sources.clear();
    for (const { sources } of this.#items(written, 'templates')) for (const source of sources) this.#add(source);
    return withTemplateKeys(this.rule, [...this.#sources.values()]);
  }

  #items(written: readonly ConfigPath[], list: List | 'templates' | undefined): Item[] {
    let items: Item[] = [];
    for (const by of written) {
      if (by.negated) items = this.#takeBack(items, by);
      else if (list === 'templates') items.push({ by, sources: this.#finder.findTemplates(by) });
      else items.push({ by, sources: this.#finder.find(by, list) });
    }
    return items;
  }

  #takeBack(items: readonly Item[], by: ConfigPath): Item[] {
    const covers = takenBackBy(this.reader, this.config.base, by);
    const stays = ({ file, real }: PlannedSource): boolean => {
      if (!covers(file) && (real === file || !covers(real))) return true;
      this.skipped.push({ path: file, reason: `${by.key} ("${by.text}") takes it back` });
      return false;
    };
    return items.map((item) => ({ ...item, sources: item.sources.filter(stays) }));
  }

  /** For a scanned `x.min.js`: `x.js`, if that is taken too. */
  #fullFormOf({ real, scanned }: PlannedSource): string | undefined {
    const full = real.replace(/\.min(\.(?:js|css))$/i, '$1');
    return scanned && full !== real && this.#sources.has(pathKey(full)) ? full : undefined;
  }

  #add(source: PlannedSource): void {
    const { file, real } = source;
    const ignored = this.ignores.file(this.rule, file, real);
    const reason = ignored
      ? `${ignored.key} ("${ignored.text}") ignores it`
      : this.config.legacy && !this.rule.copies && isLegacyOutputName(file)
        ? '"legacy" skips such a name'
        : undefined;
    if (reason) return void this.skipped.push({ path: file, reason });
    const key = pathKey(this.rule.copies ? file : real);
    const first = this.#sources.get(key);
    const isNamed = file === source.by.absolute;
    // A file keeps its first place. But a scan gives none to what it does not take: an entry, or a minimized double.
    if (first?.scanned && (source.kind !== first.kind || (isNamed && this.#fullFormOf(first))))
      this.#sources.delete(key);
    else if (first && isNamed && !this.#named.has(key) && this.rule.join && !this.config.legacy)
      this.#warnOfPlace(source, first.by);
    if (isNamed) this.#named.add(key);
    if (!this.#sources.has(key)) this.#sources.set(key, source);
    else if (first && !source.scanned)
      this.#sources.set(key, { ...first, scanned: false, kind: first.kind === 'script' ? source.kind : first.kind });
    if (this.#sources.size > MAX_FILES) {
      fail(
        `${this.rule.key} takes more than the limit of 100,000 files for one rule.`,
        'Name narrower folders, or add ignore rules.',
        this.rule.at(),
      );
    }
    return undefined;
  }

  #warnOfPlace({ file, by }: PlannedSource, scan: ConfigPath): void {
    const name = relativePosix(this.config.base, file);
    this.warnings.push({
      message: `${by.key}: ${name} does not go here, because ${scan.key} ("${scan.text}") took it first.`,
      remedy: `To put it here, write ${JSON.stringify(`!${name}`)} after "${scan.text}". To leave it there, remove this item.`,
      ...by.at(),
    });
  }
}

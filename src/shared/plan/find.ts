// Finds the files that one item of a rule's lists stands for.
import path from 'node:path';
import type { Config, ConfigPath, Rule } from '../config/load.js';
import { suggestName } from '../base/suggest.js';
import type { Diagnostic } from '../base/diagnostics.js';
import { extensionOf, relativePosix, resolveTyped } from '../base/paths.js';
import { expandBraces, inOrder, parseGlob, walk, type WalkedFile } from '../disk/glob.js';
import type { Reader } from '../disk/reader.js';
import { targetOf } from '../disk/transformed.js';
import type { Inserts } from '../text/directives.js';
import type { Ignores } from './ignore.js';
import { kindAfter, kindOf, type SourceKind, typeOf } from './kinds.js';
import type { SkipList } from './skip.js';

export interface PlannedSource {
  readonly file: string;
  readonly real: string;
  readonly kind: SourceKind;
  /** Met in a folder or through a glob, as opposed to being named or being an entry. */
  readonly scanned: boolean;
  /** Its folder below the path or glob base that found it. */
  readonly dir: string;
  readonly by: ConfigPath;
  /** In a rule that does not join: the source whose directives make one output of it and others. */
  readonly entry?: PlannedSource;
  /** What takes the place of each directive in the midst of its code. */
  readonly inserts?: Inserts;
  /** Whether a page goes on loading it by its own tag, from its own folder. */
  readonly keepsTag?: boolean;
  /** For a file of `ng_templates`. The first one of a standalone module makes that module. */
  readonly template?: { readonly key: string; readonly module: string; readonly makesModule: boolean };
  /** The file whose directive brought it in. */
  readonly askedBy?: string;
}

/** A file, or a folder with all below it, that a rule came across and left out. */
export interface Skipped {
  readonly path: string;
  readonly reason: string;
}

export type List = keyof Rule['entries'];

const EXTENSIONS: Record<List, readonly string[]> = {
  js: ['js', 'ts'],
  ts: ['ts', 'js'],
  scss: ['scss', 'sass', 'css'],
  sass: ['sass', 'scss', 'css'],
  less: ['less', 'css'],
};

export class Finder {
  readonly skipped: Skipped[] = [];
  readonly errors: Diagnostic[] = [];
  readonly warnings: Diagnostic[] = [];
  #ignoredFolders = 0;

  constructor(
    private readonly reader: Reader,
    private readonly config: Config,
    private readonly rule: Rule,
    private readonly ignores: Ignores,
    private readonly skipList: SkipList,
    /** Whether another rule makes a file that is not there. */
    private readonly isMade: (file: string) => boolean,
  ) {}

  find(by: ConfigPath, list: List | undefined): PlannedSource[] {
    const kind = this.reader.kind(by.absolute);
    if (kind === 'file') return this.#named(by, list);
    if (kind === 'folder') {
      if (!list) return this.#folder(by.absolute).flatMap((found) => this.#scanned(found, by, false));
      const example = path.posix.join(by.text, `*.${list}`);
      return this.#reject(by, 'is a folder', `Name entry files, or use a glob such as "${example}".`);
    }
    const glob = parseGlob(this.config.base, by.text);
    if (glob) return this.#globbed(by, glob.base, list);
    return this.isMade(by.absolute) ? this.#named(by, list) : this.#missing(by);
  }

  /** An item of `ng_templates`. A folder yields its pages. */
  findTemplates(by: ConfigPath): PlannedSource[] {
    const { reader } = this;
    const kind = reader.kind(by.absolute);
    const common = { kind: 'script', scanned: false, by } as const;
    if (kind === 'file') return [{ ...common, file: by.absolute, real: reader.real(by.absolute), dir: '' }];
    const base = kind === 'folder' ? by.absolute : parseGlob(this.config.base, by.text)?.base;
    if (base === undefined) return this.#missing(by);
    const found =
      kind === 'folder'
        ? this.#folder(base).filter(({ file }) => /\.html?$/i.test(file))
        : expandBraces(by.text).flatMap((pattern) => this.#matches(pattern));
    const remedy = 'Correct it, or remove it. It starts at the config file.';
    if (found.length === 0)
      this.warnings.push({ message: `${by.key}: "${by.text}" matches no template.`, remedy, ...by.at() });
    return found.flatMap(({ file, real }) => {
      const reason = this.skipList.file(file, real);
      return reason
        ? this.#skip(file, reason)
        : { ...common, file, real, dir: relativePosix(base, path.dirname(file)) };
    });
  }

  /** What a transform turns a file of another type into. */
  #turnedInto(file: string): 'js' | 'css' | undefined {
    const to = targetOf(this.reader.workspace, this.rule.settings.transforms, file);
    return to === typeOf(file) ? undefined : to;
  }

  #globbed(by: ConfigPath, base: string, list: List | undefined): PlannedSource[] {
    const ignoredBefore = this.#ignoredFolders;
    const matches = expandBraces(by.text).flatMap((pattern) => {
      // A glob that spells out a type asks for it, whatever `opts` says.
      const words = path.posix.basename(pattern).toLowerCase().split(/\W/);
      return this.#matches(pattern).map(({ file, real }) => ({
        found: { file, real, relative: relativePosix(base, file).replace(/^(?:\.\.\/)+/, '') },
        isAsked: words.includes(extensionOf(file).slice(1)),
      }));
    });
    // What it would match may lie in a folder that is ignored on purpose.
    if (
      !matches.some(({ found }) => this.rule.copies || kindOf(found.file) || this.#turnedInto(found.file)) &&
      ignoredBefore === this.#ignoredFolders
    ) {
      const hint = this.reader.kind(base) === 'none' ? `The folder ${this.reader.name(base)} does not exist. ` : '';
      this.warnings.push({
        message: `${by.key}: "${by.text}" matches no ${this.rule.copies ? 'file' : 'script or stylesheet'}.`,
        remedy: `${hint}Correct the glob, or remove it. It starts at the config file.`,
        ...by.at(),
      });
    }
    return matches.flatMap(({ found, isAsked }) => {
      if (this.rule.copies) return this.#copied(found, by, isAsked);
      const isEntry = list
        ? isAsked || typeOf(found.file) === list
        : isAsked && (this.#turnedInto(found.file) || !/^(?:script|css)$/.test(kindOf(found.file) ?? 'css'));
      if (isEntry) return this.#globbedEntry(found, by, list);
      return list ? [] : this.#scanned(found, by, isAsked);
    });
  }

  /** A choice in braces may leave a plain path. */
  #matches(pattern: string): readonly Pick<WalkedFile, 'file' | 'real'>[] {
    const { reader, config } = this;
    const file = resolveTyped(config.base, pattern);
    const kind = reader.kind(file);
    if (kind === 'file') return [{ file, real: reader.real(file) }];
    if (kind === 'folder') return this.#folder(file);
    const glob = parseGlob(config.base, pattern);
    return glob ? this.#walk(glob.base, glob.depth).filter(({ relative }) => glob.matches(relative)) : [];
  }

  #missing(by: ConfigPath): PlannedSource[] {
    const { reader } = this;
    const name = path.basename(by.absolute);
    const near = suggestName(
      name,
      reader.list(path.dirname(by.absolute)).map((entry) => entry.name),
    );
    const hint = near === name ? 'It is a link that leads nowhere, or a special file. ' : `Did you mean "${near}"? `;
    const remedy = `${near ? hint : ''}Correct the path, or remove it. It starts at the config file.`;
    if (!this.config.legacy) return this.#reject(by, 'does not exist', remedy);
    this.warnings.push({ message: `${by.key}: "${by.text}" does not exist.`, remedy, ...by.at() });
    return [];
  }

  #folder(start: string): readonly WalkedFile[] {
    return this.#walk(start, Infinity, this.rule.recursive);
  }

  #walk(start: string, depth: number, recursive = true): readonly WalkedFile[] {
    const enter = (folder: string, name: string): boolean => {
      const ignored = this.ignores.folder(this.rule, folder);
      const reason =
        (recursive ? this.skipList.folder(folder, name) : '"opts" has "nosub"') ??
        (ignored && `${ignored.key} ("${ignored.text}") ignores it`);
      if (ignored) this.#ignoredFolders++;
      if (reason) this.skipped.push({ path: folder, reason });
      return !reason;
    };
    return inOrder([...walk(this.reader, start, { depth, enter })], this.rule.settings.order);
  }

  #named(by: ConfigPath, list: List | undefined): PlannedSource[] {
    const file = by.absolute;
    if (this.rule.copies) return [{ file, real: this.reader.real(file), kind: 'copy', scanned: false, dir: '', by }];
    const to = this.#turnedInto(file);
    const kind = kindAfter(file, to);
    if (!kind || (list && !EXTENSIONS[list].includes(to ?? typeOf(file) ?? ''))) {
      return this.#reject(
        by,
        list ? `is not a file for ${list}_in` : 'is neither a script nor a stylesheet',
        list
          ? `Name a .${list} file.`
          : 'Name .js, .ts, .css, .scss, .sass or .less files, or match this one in "transforms", with "to".',
      );
    }
    return [{ file, real: this.reader.real(file), kind: entryKind(kind, list), scanned: false, dir: '', by }];
  }

  #globbedEntry({ file, real, relative }: WalkedFile, by: ConfigPath, list: List | undefined): PlannedSource[] {
    const to = this.#turnedInto(file);
    const kind = kindAfter(file, to);
    if (!kind) return [];
    const isPart =
      kind === 'sass' || kind === 'less' || to === 'css'
        ? path.basename(file).startsWith('_')
        : /\.d\.[cm]?ts$/i.test(file);
    const reason = isPart ? 'globs pass over partials and .d.ts files' : this.skipList.file(file, real);
    if (reason) return this.#skip(file, reason);
    return [{ file, real, kind: entryKind(kind, list), scanned: false, dir: path.posix.dirname(relative), by }];
  }

  #copied({ file, real, relative }: WalkedFile, by: ConfigPath, isAsked: boolean): PlannedSource[] {
    const { copies, types } = this.rule;
    const isWanted = copies === 'all' || isAsked || types.some((type) => type === typeOf(file));
    const reason = isWanted ? this.skipList.file(file, real) : '"opts" does not list its type';
    if (reason) return this.#skip(file, reason);
    return [{ file, real, kind: 'copy', scanned: true, dir: path.posix.dirname(relative), by }];
  }

  #scanned({ file, real, relative }: WalkedFile, by: ConfigPath, isAsked: boolean): PlannedSource[] {
    if (this.rule.copies) return this.#copied({ file, real, relative }, by, isAsked);
    const kind = kindOf(file);
    const type = typeOf(file);
    if (!kind || !type) return [];
    let reason: string | undefined;
    if (kind !== 'script' && kind !== 'css')
      reason = `a ${extensionOf(file)} file counts only as an entry, in "${type}_in" or named in "paths"`;
    else if (!isAsked && !this.rule.types.includes(type)) reason = `"opts" does not list "${type}"`;
    reason ??= this.skipList.file(file, real);
    if (reason) return this.#skip(file, reason);
    return [{ file, real, kind, scanned: true, dir: path.posix.dirname(relative), by }];
  }

  #skip(file: string, reason: string): PlannedSource[] {
    this.skipped.push({ path: file, reason });
    return [];
  }

  #reject(by: ConfigPath, problem: string, remedy: string): PlannedSource[] {
    this.errors.push({ message: `${by.key}: "${by.text}" ${problem}.`, remedy, ...by.at() });
    return [];
  }
}

function entryKind(kind: SourceKind, list: List | undefined): SourceKind {
  return list && kind === 'script' ? 'module' : kind;
}

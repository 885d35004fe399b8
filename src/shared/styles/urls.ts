import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { ancestors, decodePath, encodePath, relativePosix, withoutExtension } from '../base/paths.js';
import type { Edit } from '../text/comments.js';
import { findPackage, splitSpecifier } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { applyAlias, packageCandidates } from '../disk/packages.js';
import { mayBeCopied, notCopied, warnOfPointer } from './public-files.js';
import type { Asset, Sheet, StyleSettings } from './sheet.js';
import { endOfHead, type Statement, type Structure } from './structure.js';
import { VariableNotes, type Variables } from './variables.js';

export function isRelativeUrl(url: string): boolean {
  return !/^(?:[a-z][a-z\d+.-]*:|[/\\#?]|$)/i.test(url);
}

/** The path that a URL names, and its query and fragment. */
export function splitUrl(url: string): [file: string, suffix: string] {
  const end = url.search(/[?#]|$/);
  return [url.slice(0, end), url.slice(end)];
}

const TAKE_URL_STRINGS = new Set(['url', 'image-set', '-webkit-image-set', '-moz-image-set', '-o-image-set']);

/** The tokens of a declaration that hold a URL. */
export function urlTokens(css: Structure, declaration: Statement): number[] {
  const found: number[] = [];
  for (let index = declaration.first, end = endOfHead(declaration); index < end; index++) {
    const type = css.type(index);
    if (type === 'url-token') found.push(index);
    else if (type === 'function-token' && TAKE_URL_STRINGS.has(css.value(index).toLowerCase())) {
      for (let inner = index + 1; inner < css.endOf(index); inner = css.endOf(inner) + 1)
        if (css.type(inner) === 'string-token') found.push(inner);
    }
  }
  return found;
}

/** Whether a statement is a declaration whose URLs start at the stylesheet. */
export function mayHoldUrls(css: Structure, { parent, open, atName, first }: Statement): boolean {
  if (!parent || open !== undefined || atName !== undefined) return false;
  // Internet Explorer resolves `behavior`, with or without a hack before it, from the page.
  const name = css.name(css.delimiter(first) ? first + 1 : first, 'ident-token') ?? '';
  return name.startsWith('--') || !name.endsWith('behavior');
}

export function findBeside(reader: Reader, folders: readonly string[], written: string): string | undefined {
  const spellings = new Set([decodePath(written).replaceAll('\\', '/'), written]);
  const found = folders
    .flatMap((folder) => [...spellings].map((each) => path.resolve(folder, each)))
    .find((file) => reader.isFile(file));
  if (found || !written.startsWith('~')) return found;
  const [name, subpath] = splitSpecifier(decodePath(written.slice(1)));
  const root = folders[0] && findPackage(reader, name, folders[0]);
  return root && reader.isFile(path.join(root, subpath)) ? path.join(root, subpath) : undefined;
}

export type UrlSettings = Pick<StyleSettings, 'urls' | 'out' | 'folder' | 'destination' | 'aliases'>;

/** Points relative URLs at where their files will be. */
export class UrlRewriter {
  readonly assets: Asset[] = [];
  readonly variables: Variables[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly settings: UrlSettings,
  ) {}

  rewrite(sheet: Sheet, css: Structure, statements: readonly Statement[]): Edit[] {
    const { reader } = this;
    const notes = new VariableNotes(css);
    const edits: Edit[] = [];
    for (const statement of statements) {
      if (!mayHoldUrls(css, statement) || notes.startsAtPage(statement)) continue;
      const name = notes.target(statement, css.property(statement) ?? '');
      notes.note(statement, name);
      if (this.settings.urls === 'keep') continue;
      for (const index of urlTokens(css, statement)) {
        const [url, start] = [css.value(index), css.start(index)];
        if (sheet.finalUrls?.has(url) || !isRelativeUrl(url.trim())) continue;
        const text = this.#newUrl(sheet, url, start);
        if (text === undefined) continue;
        const quote = css.type(index) === 'url-token' ? undefined : css.text.charAt(start);
        edits.push({ start, end: css.start(index + 1), text: quote ? quote + text + quote : `url(${text})` });
        if (name === undefined) continue;
        const { file = sheet.file, line, column } = sheet.locate(start);
        notes.urls.push({ name, url, at: { file: reader.name(file), line, column } });
      }
    }
    this.variables.push(notes.finish(reader.name(sheet.file)));
    return edits;
  }

  /** Whether a URL was written for where the output lies. */
  startsAtOutput(url: string): boolean {
    const { reader, settings } = this;
    const folder = path.join(reader.workspace.resolve(settings.out), settings.folder);
    return findBeside(reader, [folder], splitUrl(url.trim())[0]) !== undefined;
  }

  #find(sheet: Sheet, url: string, offset: number): string | undefined {
    const { reader } = this;
    const [written] = splitUrl(url.trim());
    const writers = sheet.writers?.(offset, url) ?? [];
    const found = new Set(writers.flatMap((file) => findBeside(reader, [path.dirname(file)], written) ?? []));
    const [first, second] = found;
    if (first && second) {
      reader.warn({
        kind: 'url-base',
        message: `Several files hold url(${url}), and Sass does not tell which one this is. It was taken for ${reader.name(first)}, not ${reader.name(second)}.`,
        remedy: 'Spell the URLs differently, such as with "./" before one of them.',
        ...sheet.locate(offset),
      });
    }
    return first ?? findBeside(reader, sheet.folders(offset), written) ?? this.#findNamed(sheet, written);
  }

  /** Through one of the host's aliases, or with `~` in a package. */
  #findNamed(sheet: Sheet, written: string): string | undefined {
    const { reader, settings } = this;
    const name = decodePath(written);
    const aliased = applyAlias(settings.aliases, name) ?? applyAlias(settings.aliases, name.replace(/^~/, ''));
    if (aliased !== undefined && path.isAbsolute(aliased))
      return reader.isFile(aliased) ? path.resolve(aliased) : undefined;
    if (aliased === undefined && !name.startsWith('~')) return undefined;
    return packageCandidates(reader, aliased ?? name.slice(1), path.dirname(sheet.file), []).find((file) =>
      reader.isFile(file),
    );
  }

  #newUrl(sheet: Sheet, url: string, offset: number): string | undefined {
    const { reader, settings } = this;
    const [, suffix] = splitUrl(url.trim());
    const file = this.#find(sheet, url, offset);
    const warn = (message: string, remedy: string): undefined => {
      reader.warn({ message, remedy, ...sheet.locate(offset) });
    };
    if (!file) {
      if (this.startsAtOutput(url)) return undefined;
      return warn(
        `The file of url(${url}) was not found, so the URL stays as written.`,
        'Correct the path, which starts at this file, or set "urls" to "keep".',
      );
    }
    // A sheet that lies in a dot folder may use what is in there.
    const own = ancestors(path.dirname(sheet.file)).find((folder) => path.basename(folder).startsWith('.'));
    if (settings.urls === 'copy' && !mayBeCopied(reader, file, own)) {
      reader.warn(notCopied(reader, `url(${url})`, file, sheet.locate(offset)));
      return undefined;
    }
    warnOfPointer(reader, file, () => sheet.locate(offset));
    const target =
      settings.destination === undefined
        ? path.posix.relative(`/${settings.folder}`, `/${this.#copy(file)}`)
        : relativePosix(reader.workspace.resolve(settings.destination), reader.workspace.resolve(reader.name(file)));
    // What was an escape stays ASCII, since a copied sheet may have no `@charset`.
    return (
      encodePath(target) +
      suffix.replaceAll(/["'()\\\s]|[^ -~]/gu, (character) => (character === '\\' ? '\\\\' : encodePath(character)))
    );
  }

  #copy(file: string): string {
    const name = path.basename(file);
    const target = `media/${withoutExtension(name)}-${nameHash(this.reader.bytes(file))}${path.extname(name)}`;
    this.assets.push({ source: this.reader.name(file), target, isHashed: true });
    return target;
  }
}

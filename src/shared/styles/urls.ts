import path from 'node:path';
import { nameHash } from '../base/hash.js';
import { decodePath, encodePath, inPackage, relativePosix, withoutExtension } from '../base/paths.js';
import type { Edit } from '../text/comments.js';
import { isFunction, isTrivia, type Token } from '../text/css-tokens.js';
import { findPackage, splitSpecifier } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import type { Asset, Sheet, StyleSettings } from './sheet.js';
import type { Statement, Structure } from './structure.js';

const SERVER_CODE = /\.(?:php\d?|phtml|as[ph]x?|cshtml|jsp|cfm|cgi|pl|py|rb|erb)$/i;

export function isRelativeUrl(url: string): boolean {
  return !/^(?:[a-z][a-z\d+.-]*:|[/\\#?]|$)/i.test(url);
}

/** The path that a URL names, and its query and fragment. */
export function splitUrl(url: string): [file: string, suffix: string] {
  const end = url.search(/[?#]|$/);
  return [url.slice(0, end), url.slice(end)];
}

/** The tokens in a rule's block that hold a URL. */
export function urlTokens(css: Structure, { open, last }: Statement): Token[] {
  const found: Token[] = [];
  for (let index = open ?? last; index < last; index++) {
    const token = css.at(index);
    if (token.type === 'url-token' && !isBehavior(css, index)) found.push(token);
    else if (token.type !== 'function-token') continue;
    else if (isFunction(token, 'url') ? !isBehavior(css, index) : /^(?:-\w+-)?image-set$/i.test(token.value)) {
      for (let inner = index + 1; inner < css.endOf(index); inner = css.endOf(inner) + 1) {
        if (css.at(inner).type === 'string-token') found.push(css.at(inner));
      }
    }
  }
  return found;
}

/** Internet Explorer resolves `behavior` from the page, not from the stylesheet. */
function isBehavior(css: Structure, index: number): boolean {
  const before = css.tokens.slice(Math.max(0, index - 4), index).filter((token) => !isTrivia(token));
  return before.at(-1)?.type === 'colon-token' && /behavior$/i.test(before.at(-2)?.value ?? '');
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

export type UrlSettings = Pick<StyleSettings, 'urls' | 'out' | 'folder' | 'destination'>;

/** Points relative URLs at where their files will be. */
export class UrlRewriter {
  readonly assets: Asset[] = [];

  constructor(
    private readonly reader: Reader,
    private readonly settings: UrlSettings,
  ) {}

  rewrite(sheet: Sheet, token: Token): Edit[] {
    const { reader, settings } = this;
    const { url, folder, final } = sheet.readUrl?.(token.value) ?? { url: token.value };
    if (final || settings.urls === 'keep' || !isRelativeUrl(url.trim())) return [];
    const [written, suffix] = splitUrl(url.trim());
    const file = findBeside(reader, [...(folder ? [folder] : []), ...sheet.folders(token.start)], written);
    const warn = (message: string, remedy: string): Edit[] => {
      reader.warn({ message, remedy, ...sheet.locate(token.start) });
      return [];
    };
    if (!file) {
      if (findBeside(reader, [path.join(reader.workspace.resolve(settings.out), settings.folder)], written)) return [];
      return warn(
        `The file of url(${url}) was not found, so the URL stays as written.`,
        'Correct the path, which starts at this file, or set "urls" to "keep".',
      );
    }
    if (
      settings.urls === 'copy' &&
      [file, reader.real(file)].some((each) => isDotPath(reader.name(each)) || SERVER_CODE.test(each))
    ) {
      return warn(
        `url(${url}) names a dot file or a server script, which is never copied. The URL stays as written.`,
        'Use a URL that starts with "/", or rename the file if it is meant to be public.',
      );
    }
    const target =
      settings.destination === undefined
        ? path.posix.relative(`/${settings.folder}`, `/${this.#copy(file)}`)
        : relativePosix(reader.workspace.resolve(settings.destination), reader.workspace.resolve(reader.name(file)));
    const text =
      encodePath(target) +
      suffix.replaceAll(/["'()\\\s]/g, (character) => (character === '\\' ? '\\\\' : encodePath(character)));
    return [
      {
        start: token.start,
        end: token.end,
        text: token.type === 'url-token' ? `url(${text})` : token.raw.charAt(0) + text + token.raw.charAt(0),
      },
    ];
  }

  #copy(file: string): string {
    const name = path.basename(file);
    const target = `media/${withoutExtension(name)}-${nameHash(this.reader.bytes(file))}${path.extname(name)}`;
    this.assets.push({ source: this.reader.name(file), target });
    return target;
  }
}

/** Package managers keep packages in dot folders, so only what lies inside a package counts. */
export function isDotPath(name: string): boolean {
  const own = inPackage(name) ? name.slice(name.lastIndexOf('node_modules/')) : name;
  return own.split('/').some((part) => part.startsWith('.') && part !== '..');
}

// Reads one page, and finds the file behind each of its tags. The result is plain data.
import path from 'node:path';
import { fail, type Location, locate } from '../../base/diagnostics.js';
import { ancestors, decodePath, isInside, relativePosix } from '../../base/paths.js';
import { expandBraces } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';
import type { Span } from '../../text/comments.js';
import { type Marker, type PageOutline, type PageTag, outlinePage } from '../../text/page.js';
import { declaredEncoding, readPage } from '../../text/read-page.js';
import type { Replacement } from '../../text/replace.js';

/** A URL that leads into the site. */
export interface Address {
  /** From the rule's `out`, with a leading slash, as a browser resolves it. */
  readonly path: string;
  /** What starts it at the site's root, such as `/` or ASP.NET's `~/`. Empty for a relative one. */
  readonly prefix: string;
  /** The workspace name of the place that it stands for among the sources. */
  readonly place: string;
  /** Whether its `..` leads out of the pages' folder. */
  readonly isOutside: boolean;
}

export interface SiteTag extends PageTag {
  readonly address?: Address;
  /** A workspace name. */
  readonly file?: string;
  /** The length of the URL as written, without query and fragment. */
  readonly pathLength: number;
  readonly at: Location;
}

export interface Block {
  readonly type: 'js' | 'css' | 'remove';
  readonly open: Marker;
  readonly close: Marker;
  readonly address?: Address;
  readonly comments: readonly Span[];
  readonly at: Location;
}

export interface Survey {
  readonly tags: readonly SiteTag[];
  readonly blocks: readonly Block[];
  /** Whether it has any, even one that cannot be bundled. */
  readonly hasBlocks: boolean;
  /** The folder that relative URLs start at, from `out`. */
  readonly folder: string;
  /** The one that it declares, unless that is Unicode. */
  readonly encoding?: string;
}

export interface SurveySettings {
  readonly root: string;
  readonly roots: readonly string[];
  readonly path: string;
  readonly replace: readonly Replacement[];
}

const ROOT = /^(?:\/|~\/|%BASE_URL%\/?)/;
const REMOTE = /^(?:[a-z][a-z\d+.-]*:|\/\/)/i;

export function surveyPage(
  reader: Reader,
  file: string,
  { root, roots, path: pagePath, replace }: SurveySettings,
): Survey {
  const { text } = readPage(reader, file, replace);
  const outline = outlinePage(text);
  const { base = '' } = outline;
  const at = (offset: number): Location => ({ ...locate(reader.name(file), text, offset), lineText: undefined });
  const folder = path.posix.resolve(path.posix.dirname(pagePath), decodePath(base.replace(/[^/]*$/, '')));
  // A base that the server fills in is most likely the site's root.
  const start = isTemplated(base) ? '/' : folder;
  const addressOf = (url: string): Address | undefined => {
    const written = url.replaceAll('\\', '/').replace(/[?#].*/s, '');
    if (REMOTE.test(written) || REMOTE.test(base) || written === '') return undefined;
    const prefix = ROOT.exec(written)?.[0] ?? '';
    const [from, rest] = [prefix ? '/' : start, decodePath(written.slice(prefix.length))];
    const place = path.join(root, from, rest);
    return {
      path: path.posix.join(from, rest),
      prefix,
      place: relativePosix(reader.workspace.base, place),
      isOutside: !isInside(root, place),
    };
  };
  const blocks = blocksOf(reader, text, outline, at).map((block) => ({
    ...block,
    address: addressOf(block.open.name ?? ''),
  }));
  const tags = outline.tags.map((tag): SiteTag => {
    const address = addressOf(tag.url);
    const search = blocks.find(({ open, close }) => open.end <= tag.start && tag.start < close.start)?.open.search;
    const found =
      address &&
      [
        ...candidatesOf(reader, root, address, tag.url, search),
        ...roots.map((each) => path.join(each, address.path)),
      ].find((each) => reader.isFile(each));
    const pathLength = text.slice(tag.value.start, tag.value.end).replace(/\s*(?:\?|(?<!&)#|$).*/s, '').length;
    return { ...tag, address, file: found && reader.name(found), pathLength, at: at(tag.start) };
  });
  const hasBlocks = outline.markers.some(({ type }) => type === 'js' || type === 'css' || type === 'remove');
  return { tags, blocks, hasBlocks, folder: start, encoding: declaredEncoding(reader.bytes(file)) };
}

/** Whether a text has a part that a server fills in. */
export function isTemplated(text: string): boolean {
  return /[<{]|\$[\w{]|%\w+%(?![\da-f]{2})|(?:^|=)@/i.test(text);
}

/** A block's own search paths come first. A site's root may also lie anywhere between its pages and the config. */
function candidatesOf(reader: Reader, root: string, address: Address, url: string, search = ''): string[] {
  const { base } = reader.workspace;
  const written = decodePath(url.replace(/[?#].*/s, ''));
  const folders = search ? expandBraces(search.includes('{') ? search : `{${search},}`).filter(Boolean) : [];
  const roots = ancestors(root).filter((folder) => isInside(base, folder));
  return [
    ...folders.map((folder) => path.join(path.resolve(base, folder.trim()), written)),
    path.resolve(base, address.place),
    ...(address.prefix || address.isOutside || search ? roots.map((folder) => path.join(folder, address.path)) : []),
  ];
}

function blocksOf(
  reader: Reader,
  text: string,
  { tags, markers, comments }: PageOutline,
  at: (offset: number) => Location,
): Block[] {
  const blocks: Block[] = [];
  for (let index = 0; index < markers.length; index++) {
    const [open, close] = markers.slice(index, index + 2);
    if (!open || open.type === 'end') continue;
    const { type } = open;
    const place = at(open.start);
    if (type !== 'js' && type !== 'css' && type !== 'remove') {
      const remedy = 'Only build:js, build:css and build:remove are known. Use "replace" for other changes to a page.';
      reader.warn({ message: `The block build:${type} stays as it is.`, remedy, ...place });
      continue;
    }
    if (close?.type !== 'end')
      fail(`This build:${type} block has no end.`, 'Add <!-- endbuild --> after its last tag.', place);
    if (
      type !== 'remove' &&
      !open.name
        ?.replace(/[?#].*/s, '')
        .toLowerCase()
        .endsWith(`.${type}`)
    )
      fail(`This block names no .${type} file to write.`, `Write <!-- build:${type} ${type}/app.${type} -->.`, place);
    const isInBlock = (offset: number): boolean => open.end <= offset && offset < close.start;
    const inside = tags.filter(({ start, where }) => where === 'page' && isInBlock(start));
    const gaps = inside.map(({ end }, next) => text.slice(end, inside[next + 1]?.start ?? end));
    if (type !== 'remove' && gaps.some((gap) => /<[?%]|\{[%{]|@(?:if|else|for)/.test(gap))) {
      reader.warn({
        message: "A server's template code stands between the tags of this block, so it was not bundled.",
        remedy: 'Give each branch a block of its own.',
        ...place,
      });
      continue;
    }
    blocks.push({ type, open, close, comments: comments.filter(({ start }) => isInBlock(start)), at: place });
  }
  return blocks;
}

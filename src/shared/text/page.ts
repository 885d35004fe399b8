// What a page's markup says about its scripts and stylesheets, with every place as an offset into its text.
import type { DefaultTreeAdapterMap } from 'parse5';
import { acorn, parse5 } from '../base/libraries.js';
import { decodePath } from '../base/paths.js';
import { isFunction, isTrivia, tokenize } from './css-tokens.js';
import type { Span } from './comments.js';
import { kindOfTag, type Tag } from './html.js';

type Node = DefaultTreeAdapterMap['node'];
type Element = DefaultTreeAdapterMap['element'];

/** The span is that of the whole element. */
export interface PageTag extends Span {
  readonly kind: Tag['kind'];
  readonly url: string;
  /** The values of the URL's attribute and of `integrity`, without their quotes. */
  readonly value: Span;
  readonly integrity?: Span;
  /** The other attributes. */
  readonly attributes: Readonly<Record<string, string>>;
  readonly hasText: boolean;
  /** `inert` is in a template element, and `written` in a string of an inline script. */
  readonly where: 'page' | 'conditional' | 'inert' | 'written';
  /** Whether only white space and plain comments lie between it and the tag before it. */
  readonly follows: boolean;
  /** Whether an inline script or sheet lies between the two. */
  readonly followsCode?: boolean;
}

/** `<!-- build:js(search) name attributes -->`, or `<!-- endbuild -->`, whose type is `end`. */
export interface Marker extends Span {
  readonly type: string;
  readonly search?: string;
  readonly name?: string;
  readonly attributes?: string;
}

export interface PageOutline {
  readonly tags: readonly PageTag[];
  readonly markers: readonly Marker[];
  /** The comments that nothing reads. */
  readonly comments: readonly Span[];
  readonly base?: string;
}

/** A conditional comment may open in the same comment, ahead of the marker. */
const MARKER = /<!--\s*(?:endbuild|build:(\w+)(?:\(([^)]*)\))?(?:\s+(?!-->)(\S+?))?(?:\s+(\S.*?))??)\s*-->$/s;
/** Comments that a server, an old browser or a library acts on. */
const ACTIVE = /^(?!<!--)|^<!--\s*(?:[#[@/]|<!\[|ko\b|esi\b|wp:|\w+:\w)|<[?%]|\{[%{#]/;

/** Types with a file's name that make no bundle of it. */
const NO_BUNDLE = /^(?:remove|inline|include|template|html)/;

/** gulp-usemin lets a block have any type, such as `vendor`. Its name then tells what it is. */
function typeOf(type: string, name = ''): string {
  return (!/^(?:js|css)$/.test(type) && !NO_BUNDLE.test(type) && /\.(js|css)(?:$|\?)/.exec(name)?.[1]) || type;
}

export function outlinePage(html: string): PageOutline {
  const found: Omit<PageTag, 'follows'>[] = [];
  const [markers, comments, inlines]: [Marker[], Span[], number[]] = [[], [], []];
  let base: string | undefined;

  const visitComment = (start: number, end: number): void => {
    const text = html.slice(start, end);
    const marker = MARKER.exec(text);
    if (marker) {
      const [, type = 'end', search, name, attributes] = marker;
      markers.push({ start: start + marker.index, end, type: typeOf(type, name), search, name, attributes });
    }
    if (/^<!--\s*\[if\b/.test(text))
      visitText(start + '<!--'.length, marker ? start + marker.index : end, 'conditional');
    else if (!marker && !ACTIVE.test(text)) comments.push({ start, end });
  };
  const visitText = (offset: number, end: number, outer: PageTag['where']): void => {
    const waiting: [Node, PageTag['where']][] = [[parse(html.slice(offset, end)), outer]];
    for (const [node, where] of waiting) {
      if ('childNodes' in node) for (const child of node.childNodes) waiting.push([child, where]);
      if ('content' in node) waiting.push([node.content, 'inert']);
      const place = node.sourceCodeLocation;
      if (!place) continue;
      if (node.nodeName === '#comment' && outer === 'page') visitComment(place.startOffset, place.endOffset);
      if (!('tagName' in node) || !node.namespaceURI.endsWith('/xhtml')) continue;
      if (node.tagName === 'base' && where === 'page') base ??= node.attrs.find(({ name }) => name === 'href')?.value;
      const tag = tagOf(html, offset, node, where);
      if (tag) found.push(tag);
      else if (node.tagName === 'script' || node.tagName === 'style') {
        inlines.push(offset + place.startOffset);
        found.push(...writtenBy(node).map((each) => ({ ...each, start: offset + place.startOffset })));
      }
    }
  };
  visitText(0, html.length, 'page');

  const commentEnds = new Map(comments.map(({ start, end }) => [start, end]));
  const tags = found
    .toSorted((a, b) => a.start - b.start)
    .map((tag, index, all): PageTag => {
      let at = all[index - 1]?.where === 'page' ? (all[index - 1]?.end ?? -1) : -1;
      while (at >= 0 && at < tag.start)
        at = commentEnds.get(at) ?? (' \t\r\n\f'.includes(html.charAt(at)) ? at + 1 : -1);
      return {
        ...tag,
        follows: at === tag.start,
        followsCode: inlines.some((start) => start >= (all[index - 1]?.start ?? 0) && start < tag.start),
      };
    });
  return { tags, markers: markers.toSorted((a, b) => a.start - b.start), comments, base };
}

function parse(html: string): Node {
  return parse5().parse(html, { sourceCodeLocationInfo: true, scriptingEnabled: false });
}

function textOf({ childNodes: [child] }: Element): string {
  return child && 'value' in child ? child.value : '';
}

function tagOf(
  html: string,
  offset: number,
  node: Element,
  where: PageTag['where'],
): Omit<PageTag, 'follows'> | undefined {
  const { tagName, attrs, sourceCodeLocation: place } = node;
  if (tagName !== 'script' && tagName !== 'link') return undefined;
  const own = tagName === 'script' ? 'src' : 'href';
  const valueOf = (name: string): Span | undefined => {
    const span = place?.attrs?.[name];
    if (!span) return undefined;
    const [start, end] = [offset + span.startOffset, offset + span.endOffset];
    const [lead = '', quote = ''] = /^[^=]*=\s*(["']?)/.exec(html.slice(start, end)) ?? [];
    return { start: start + lead.length, end: end - quote.length };
  };
  const all = new Map(attrs.map(({ name, value }) => [name, value]));
  const [url, value] = [all.get(own)?.trim(), valueOf(own)];
  if (!url || !value || !place) return undefined;
  return {
    kind: kindOfTag(tagName, all),
    url,
    value,
    integrity: all.get('integrity') ? valueOf('integrity') : undefined,
    attributes: Object.fromEntries([...all].filter(([name]) => name !== own)),
    // A script that is never closed takes the rest of the page for its text.
    hasText: tagName === 'script' && (!place.endTag || textOf(node).trim() !== ''),
    where,
    start: offset + place.startOffset,
    end: offset + place.endOffset,
  };
}

/** The tags that an inline script spells out, as a fallback for a CDN does, and the imports of an inline sheet. */
function writtenBy(element: Element): Omit<PageTag, 'follows'>[] {
  const code = textOf(element);
  const markup = element.tagName === 'style' ? importsIn(code) : /src|href/i.test(code) ? stringsIn(code) : [];
  return markup
    .flatMap((text) => outlinePage(text).tags)
    .map((tag) => ({ ...tag, where: 'written', integrity: undefined }));
}

/** Strings that `+` joins count as one. */
function stringsIn(code: string): string[] {
  const strings = [''];
  const { tokenizer, tokTypes } = acorn();
  try {
    for (const token of tokenizer(code, { ecmaVersion: 'latest' })) {
      const isText = token.type === tokTypes.string || token.type === tokTypes.template;
      if (isText && 'value' in token) strings.push(`${strings.pop()}${String(token.value)}`);
      else if (token.type !== tokTypes.plusMin) strings.push('');
    }
  } catch {
    // It is a template, or has a server's tags in it.
  }
  return strings.map((text) => (/%3C/i.test(text) ? decodePath(text) : text)).filter((text) => text.includes('<'));
}

function importsIn(css: string): string[] {
  const tokens = /@import/i.test(css)
    ? tokenize(css).filter((token) => !isTrivia(token) && !isFunction(token, 'url'))
    : [];
  return tokens.flatMap(({ value }, index) =>
    tokens[index - 1]?.raw.toLowerCase() === '@import'
      ? `<link rel="stylesheet" href="${value.replaceAll('"', '%22')}">`
      : [],
  );
}

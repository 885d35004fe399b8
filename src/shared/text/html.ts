import type { DefaultTreeAdapterMap } from 'parse5';
import { parse5 } from '../base/libraries.js';
import type { Span } from './comments.js';

/** A `<script src>` or a `<link href>`. The span is that of the attribute. */
export interface Tag extends Span {
  readonly kind: 'script' | 'module' | 'stylesheet' | 'other';
  readonly attribute: 'src' | 'href';
  readonly url: string;
  readonly isInHead: boolean;
  readonly attributes: ReadonlyMap<string, string>;
}

/** The tags that load scripts and stylesheets, in the page's order. */
export function tagsIn(html: string): Tag[] {
  const visit = (node: DefaultTreeAdapterMap['node']): Tag[] => {
    const inner = 'childNodes' in node ? node.childNodes.flatMap(visit) : [];
    if (!('tagName' in node) || (node.tagName !== 'script' && node.tagName !== 'link')) return inner;
    const attributes = new Map(node.attrs.map(({ name, value }) => [name, value]));
    const attribute = node.tagName === 'script' ? 'src' : 'href';
    const url = attributes.get(attribute)?.trim();
    const place = node.sourceCodeLocation?.attrs?.[attribute];
    return url && place
      ? [
          {
            kind: kindOfTag(node.tagName, attributes),
            attribute,
            url,
            isInHead: node.parentNode?.nodeName === 'head',
            attributes,
            start: place.startOffset,
            end: place.endOffset,
          },
        ]
      : [];
  };
  return visit(parse5().parse(html, { sourceCodeLocationInfo: true, scriptingEnabled: false }));
}

export function kindOfTag(tagName: string, attributes: ReadonlyMap<string, string>): Tag['kind'] {
  if (tagName === 'link') return attributes.get('rel')?.trim().toLowerCase() === 'stylesheet' ? 'stylesheet' : 'other';
  const type = attributes.get('type')?.trim().toLowerCase() ?? '';
  return type === 'module' ? 'module' : /^$|(?:java|ecma)script$/.test(type) ? 'script' : 'other';
}

/** What the script tags at the top of some markup are. */
export function scriptTypesIn(markup: string): Tag['kind'][] {
  return parse5()
    .parseFragment(markup)
    .childNodes.flatMap((node) =>
      'tagName' in node && node.tagName === 'script'
        ? kindOfTag('script', new Map(node.attrs.map(({ name, value }) => [name, value])))
        : [],
    );
}

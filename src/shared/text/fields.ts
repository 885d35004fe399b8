// `[package.version]` and its like. A field is text, so it is escaped for the comment or string that it stands in.
import { fail } from '../base/diagnostics.js';
import { isRecord } from '../base/guards.js';
import { acorn, parse5 } from '../base/libraries.js';
import { ancestors } from '../base/paths.js';
import { suggest } from '../base/suggest.js';
import { readPackageJson } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { type Edit, isStyle, type Language, type Span } from './comments.js';
import { tokenize } from './css-tokens.js';

const FIELD = /\[package((?:\.[\w@/-]+)+)\]/g;

type Context = 'comment' | 'string' | 'markup' | 'code';
type Place = Span & { readonly context: Context };

/** The edits that fill in the fields of a text. With `within`, only those inside these spans count. */
export function fieldEdits(
  reader: Reader,
  text: string,
  language: Language | 'html',
  within?: readonly Span[],
): Edit[] {
  const fields = Array.from(text.matchAll(FIELD), ({ 0: written, 1: keys = '', index }) => ({
    start: index,
    end: index + written.length,
    keys: keys.slice(1).split('.'),
  })).filter(({ start, end }) => within?.some((span) => span.start <= start && end <= span.end) ?? true);
  const places = fields.length > 0 ? placesIn(text, language) : [];
  return fields.map(({ start, end, keys }) => {
    const context = places.find((place) => place.start <= start && start < place.end)?.context ?? 'code';
    const value = valueOf(reader, keys);
    const around = [text.charAt(start - 1), text.charAt(end)] as const;
    return {
      start,
      end,
      text: context === 'comment' ? inComment(value, ...around) : escaped(value, context, language),
    };
  });
}

function valueOf(reader: Reader, keys: readonly string[]): string {
  let value: unknown;
  for (const folder of ancestors(reader.workspace.base)) if ((value = readPackageJson(reader, folder))) break;
  const written = `[package.${keys.join('.')}]`;
  if (!value)
    fail(`${written} needs a package.json, and there is none.`, 'Add one beside the config, or write the text itself.');
  for (const key of keys) {
    const known = isRecord(value) ? Object.keys(value) : [];
    if (!isRecord(value) || !known.includes(key))
      fail(`The config uses ${written}, and package.json has no such field.`, suggest(key, known));
    value = value[key];
  }
  if (Array.isArray(value) && !value.some(isRecord)) return value.join(', ');
  if (typeof value !== 'object' || value === null) return String(value);
  const parts = Object.keys(value).map((key) => `${written.slice(0, -1)}.${key}]`);
  return fail(`${written} is not a text.`, `Name a part of it: ${parts.join(', ')}.`);
}

/** Neither the value nor its meeting with a neighbour may spell the end of a comment, in any of the languages. */
function inComment(value: string, before: string, after: string): string {
  const spaced = `${before}${value}${after}`.replaceAll(/\*(?=\/)|-(?=!?>)/g, '$& ');
  return spaced.slice(before.length, spaced.length - after.length).replaceAll(/[\r\n\u2028\u2029]+/g, ' ');
}

function escaped(value: string, context: Context, language: Language | 'html'): string {
  const hex = (character: string): string => character.charCodeAt(0).toString(16).padStart(4, '0');
  if (context === 'markup') return value.replaceAll(/[&<>"']/g, (character) => `&#x${hex(character)};`);
  if (context === 'code') return value;
  const isSheet = language !== 'html' && isStyle(language);
  return value.replaceAll(/["'`\\<\r\n\u2028\u2029]|[$#](?=\{)/g, (character) =>
    isSheet ? `\\${hex(character)} ` : `\\u${hex(character)}`,
  );
}

function placesIn(text: string, language: Language | 'html'): Place[] {
  if (language === 'html') return placesInPage(text);
  if (isStyle(language))
    return tokenize(text, language).flatMap(({ type, start, end }): Place[] =>
      type === 'string-token'
        ? [{ start, end, context: 'string' }]
        : type.endsWith('comment')
          ? [{ start, end, context: 'comment' }]
          : [],
    );
  const places: Place[] = [];
  const { tokenizer, tokTypes } = acorn();
  const onComment = (_: boolean, __: string, start: number, end: number): void =>
    void places.push({ start, end, context: 'comment' });
  try {
    for (const { type, start, end } of tokenizer(text, { ecmaVersion: 'latest', onComment }))
      if (type === tokTypes.string || type === tokTypes.template) places.push({ start, end, context: 'string' });
  } catch {
    // What is left is no plain JavaScript. The escapes of a string cannot end anything there.
    places.push({ start: places.at(-1)?.end ?? 0, end: text.length, context: 'string' });
  }
  return places;
}

function placesInPage(html: string): Place[] {
  const nodes: import('parse5').DefaultTreeAdapterMap['node'][] = [
    parse5().parse(html, { sourceCodeLocationInfo: true }),
  ];
  const places: Place[] = [];
  for (const node of nodes) {
    if ('childNodes' in node) nodes.push(...node.childNodes);
    const { startOffset: start = 0, endOffset: end = 0 } = node.sourceCodeLocation ?? {};
    const parent = 'parentNode' in node ? node.parentNode?.nodeName : undefined;
    if (node.nodeName === '#comment') places.push({ start, end, context: 'comment' });
    else if (parent === 'script') {
      const inner = placesIn(html.slice(start, end), 'js').map((place) => ({
        ...place,
        start: start + place.start,
        end: start + place.end,
      }));
      places.push(...inner, { start, end, context: 'string' });
    }
  }
  return [...places, { start: 0, end: html.length, context: 'markup' }];
}

// The key `replace`.
import type { Reader } from '../disk/reader.js';
import { applyEdits, type Edit, type Language, type Span } from './comments.js';
import { Draft } from './draft.js';
import { fieldEdits } from './fields.js';

export interface Replacement {
  readonly text?: string;
  readonly pattern?: string;
  readonly flags?: string;
  readonly with: string;
}

/** For a text that needs no map, such as a page. */
export function replaceText(
  reader: Reader,
  text: string,
  language: Language | 'html',
  replacements: readonly Replacement[],
): string {
  return replaceIn(reader, Draft.from({ code: text }), language, replacements).code;
}

export function replaceIn(
  reader: Reader,
  start: Draft,
  language: Language | 'html',
  replacements: readonly Replacement[],
): Draft {
  return replacements.reduce((draft, replacement) => {
    const edits = editsOf(draft.code, replacement);
    if (edits.length === 0 || !replacement.with.includes('[package.')) return draft.edit(edits);
    // How a field is escaped depends on where it has ended up.
    return draft.edit(edits).edit(fieldEdits(reader, applyEdits(draft.code, edits), language, spansAfter(edits)));
  }, start);
}

function editsOf(code: string, { text, pattern, flags = '', with: template }: Replacement): Edit[] {
  const source = pattern ?? text?.replaceAll(/[\\^$.*+?()[\]{}|]/g, '\\$&') ?? '';
  return Array.from(code.matchAll(new RegExp(source, `g${flags.replace('g', '')}`)), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
    text: pattern === undefined ? template : expand(template, match),
  }));
}

/** As `String.replace` does, which does not tell where its results went. */
function expand(template: string, match: RegExpExecArray): string {
  return template.replaceAll(/\$(?:[$&`']|\d\d?|<[^>]*>)/g, (sign) => {
    const name = sign.slice(1);
    if (name === '$') return name;
    if (name === '&') return match[0];
    if (name === '`') return match.input.slice(0, match.index);
    if (name === "'") return match.input.slice(match.index + match[0].length);
    if (name.startsWith('<')) return match.groups ? (match.groups[name.slice(1, -1)] ?? '') : sign;
    const digits = [name, name.slice(0, 1)].find((each) => Number(each) > 0 && Number(each) < match.length);
    return digits === undefined ? sign : (match[Number(digits)] ?? '') + name.slice(digits.length);
  });
}

function spansAfter(edits: readonly Edit[]): Span[] {
  let shift = 0;
  return edits.map(({ start, end, text }) => {
    const from = start + shift;
    shift += text.length - (end - start);
    return { start: from, end: from + text.length };
  });
}

// A browser decodes a script by its mark, or like its page. An output has no mark and is UTF-8, so the code
// of a source that was not plain UTF-8 is written in ASCII, which means the same on every page.
import type { Node, Span } from 'oxc-parser';
import { always, step } from '../cache/way.js';
import { isAscii } from '../text/ascii.js';
import type { Edit } from '../text/comments.js';
import type { Draft } from '../text/draft.js';
import { isRaw } from './analysis/texts.js';
import type { ScriptStep } from './script.js';
import { scriptTree, walk } from './syntax.js';

export const escapeText: ScriptStep = step(always, (script) =>
  script.isTranscoded && !isAscii(script.draft.code) ? { ...script, ...inAscii(script.draft) } : script,
);

type Place = Span & { readonly kind: 'text' | 'name' | 'stays' };

/** Comments stay as they are, and so do tagged templates, whose tag sees their spelling. */
function inAscii(draft: Draft): { draft: Draft; lowersTemplates: boolean } {
  const { code } = draft;
  const { program, comments } = scriptTree(code);
  const places: Place[] = comments.map(({ start, end }) => ({ start, end, kind: 'stays' }));
  const regExps: Edit[] = [];
  let lowersTemplates = false;
  walk(program, (node, path) => {
    const { type, start, end } = node;
    if (isRaw(node, path)) {
      places.push({ start, end, kind: 'stays' });
      regExps.push(...asciiRegExp(node));
      lowersTemplates ||= type === 'TemplateElement' && !isAscii(code.slice(start, end));
    } else if (type === 'Identifier' || type === 'PrivateIdentifier') places.push({ start, end, kind: 'name' });
    else if (type === 'Literal' || type === 'TemplateElement') places.push({ start, end, kind: 'text' });
  });
  places.sort((a, b) => a.start - b.start);
  let next = 0;
  const edits = Array.from(code.matchAll(/[^\0-\x7f]/gu)).flatMap(({ 0: character, index }): Edit[] => {
    while ((places[next]?.end ?? Infinity) <= index) next++;
    const place = places[next];
    const kind = place && place.start <= index ? place.kind : undefined;
    const isLineEnd = character === '\u2028' || character === '\u2029';
    const end = index + character.length;
    if (kind === 'stays') return [];
    if (!kind) return [{ start: index, end, text: isLineEnd ? '\n' : ' ' }];
    let start = index;
    while (code[start - 1] === '\\') start--;
    const isEscaped = (index - start) % 2 === 1;
    return [{ start: index - Number(isEscaped), end, text: isEscaped && isLineEnd ? '' : escapeOf(character, kind) }];
  });
  return { draft: draft.edit([...edits, ...regExps]), lowersTemplates };
}

/** Escapes within the literal would show in its `source`. */
export function asciiRegExp(node: Node): Edit[] {
  if (node.type !== 'Literal' || !('regex' in node) || isAscii(node.regex.pattern)) return [];
  const pattern = unitEscapes(JSON.stringify(node.regex.pattern));
  return [{ start: node.start, end: node.end, text: ` new RegExp(${pattern}, "${node.regex.flags}")` }];
}

function escapeOf(character: string, kind: Place['kind']): string {
  if (kind === 'name' && character.length > 1) return `\\u{${character.codePointAt(0)?.toString(16)}}`;
  return unitEscapes(character);
}

/** For the inside of a string. */
export function unitEscapes(text: string): string {
  return text.replaceAll(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

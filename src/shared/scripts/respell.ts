// The minimizer's printer chooses its own spellings. These undo the choices that would show.
import { unitEscapes } from './escape.js';
import type { Node, Span } from 'oxc-parser';
import type { Edit } from '../text/comments.js';
import type { Draft } from '../text/draft.js';
import { stringOf } from './analysis/finder.js';
import { isCommentString, isEmptyFunction, isRaw } from './analysis/texts.js';
import { scriptTree, walk } from './syntax.js';

function rawSpans(text: string): (Span & { readonly matters: boolean })[] {
  const spans: (Span & { matters: boolean })[] = [];
  walk(scriptTree(text).program, (node, path) => {
    if (isRaw(node, path)) spans.push({ start: node.start, end: node.end, matters: true });
    else if (isEmptyFunction(node) && node.body)
      spans.push({ start: node.body.start, end: node.body.end, matters: isCommentString(text, node, path) });
  });
  return spans;
}

/** Puts back the text that code can read. Without `compress`, both trees have the same nodes in the same order. */
export function restoreRawText(source: string, minimized: Draft): Draft {
  const written = rawSpans(source);
  const edits = rawSpans(minimized.code).flatMap(({ start, end }, index): Edit[] => {
    const span = written[index];
    const text = span?.matters ? source.slice(span.start, span.end) : undefined;
    return text === undefined || text === minimized.code.slice(start, end) ? [] : [{ start, end, text }];
  });
  return minimized.edit(edits);
}

function quoted(value: string, ascii: boolean): string {
  const json = JSON.stringify(value).replaceAll(/<(?=\/script)/gi, '<\\');
  return ascii ? unitEscapes(json) : json.replaceAll(/[\u2028\u2029]/g, unitEscapes);
}

/** For code that was ES5 before it was minimized. */
export function spellAsEs5(draft: Draft): Draft {
  const { code } = draft;
  const edits: Edit[] = [];
  const respell = (node: Node, parent: Node | undefined): string | undefined => {
    if (node.type === 'Property' && node.shorthand)
      return `${code.slice(node.start, node.end)}:`.repeat(2).slice(0, -1);
    const value = node.type === 'TemplateElement' ? undefined : stringOf(node);
    const raw = value === undefined ? '' : code.slice(node.start, node.end);
    if (value === undefined || (node.type === 'Literal' && !raw.includes('\\u{'))) return undefined;
    const text = quoted(value, Buffer.byteLength(raw) === raw.length);
    // A string of its own could become a directive.
    return parent?.type === 'ExpressionStatement' ? `(${text})` : text;
  };
  walk(scriptTree(code).program, (node, path) => {
    const text = respell(node, path.at(-1));
    if (text !== undefined) edits.push({ start: node.start, end: node.end, text });
  });
  return draft.edit(edits);
}

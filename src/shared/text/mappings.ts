// Work on the `mappings` of a source map that would be slow if whole maps were composed.
import { codec } from '../base/libraries.js';
import type { Edit, Span } from './comments.js';

/** A source's number, a line and a column in it, and a name's number. Each is written as a difference from the one before. */
export type Cursor = readonly [source: number, line: number, column: number, name: number];

export interface Survey {
  /** Exactly one `;` for each line. */
  readonly mappings: string;
  /** The last value of each field. */
  readonly last: Cursor;
  /** Where each field is written for the first time, and its value there. */
  readonly first: readonly (Span & { readonly value: number })[];
}

const DIGITS = new Int8Array(128);
for (const [value, code] of Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/').entries())
  DIGITS[code] = value;
const [COMMA, SEMICOLON] = [44, 59];

/** Adds up the fields of the first `lines` lines. Decoding would make an array of each segment, which is most of its cost. */
export function survey(mappings: string, lines: number): Survey {
  const last: [number, number, number, number] = [0, 0, 0, 0];
  const first: (Span & { value: number })[] = [];
  let [at, start, line, field, bits, shift] = [0, 0, 0, -1, 0, 0];
  for (; at < mappings.length && line < lines; at++) {
    const code = mappings.charCodeAt(at);
    if (code === COMMA || code === SEMICOLON) {
      if (code === SEMICOLON) line++;
      field = -1;
    } else {
      const digit = DIGITS[code] ?? 0;
      bits |= (digit & 31) << shift;
      shift += 5;
      if (digit & 32) continue;
      const value = bits & 1 ? -(bits >>> 1) : bits >>> 1;
      if (field === first.length) first.push({ start, end: at + 1, value });
      if (field >= 0) last[field] = (last[field] ?? 0) + value;
      field++;
      bits = shift = 0;
    }
    start = at + 1;
  }
  return { mappings: mappings.slice(0, at) + ';'.repeat(lines - line), last, first };
}

/** The mappings as they must read after `cursor`, with their own numbers starting at `origin`, and the cursor after them. */
export function continueFrom(cursor: Cursor, origin: Cursor, { mappings, first, last }: Survey): [string, Cursor] {
  let text = '';
  let done = 0;
  for (const [field, { start, end, value }] of first.entries()) {
    text += mappings.slice(done, start) + codec().encode([[[value + (origin[field] ?? 0) - (cursor[field] ?? 0)]]]);
    done = end;
  }
  const after = (field: 0 | 1 | 2 | 3): number => (first[field] ? origin[field] + last[field] : cursor[field]);
  return [text + mappings.slice(done), [after(0), after(1), after(2), after(3)]];
}

export function renumberSources(mappings: string, numbers: readonly number[]): string {
  const lines = codec().decode(mappings);
  for (const line of lines) for (const segment of line) if (segment.length !== 1) segment[1] = numbers[segment[1]] ?? 0;
  return codec().encode(lines);
}

/**
 * The mappings of `code` after edits, given in order. What led from a replaced span now leads from its start. Only the
 * first field of a segment can change, and only near an edit, so nearly all of the text is copied as it is.
 */
export function moveMappings(mappings: string, code: string, edits: readonly Edit[]): string {
  let [moved, copied, next] = ['', 0, 0];
  let [lineStart, lineEnd, column] = [0, endOfLine(code, 0), 0];
  /** `shift` turns an offset in the old code into a column of the new. `written` is the last column there, or -1. */
  let [shift, written, breaks] = [0, -1, 0];
  const pass = (offset: number): void => {
    for (let edit = edits[next]; edit && edit.end <= offset; edit = edits[++next]) {
      const parts = edit.text.split('\n');
      breaks += parts.length - 1;
      shift = (parts.length > 1 ? 0 : edit.start + shift) + (parts.at(-1)?.length ?? 0) - edit.end;
    }
  };

  for (let at = 0, from = 0; at < mappings.length;) {
    const first = mappings.charCodeAt(at);
    if (first === COMMA || first === SEMICOLON) {
      at++;
      if (first === COMMA) continue;
      pass(lineEnd);
      lineStart = lineEnd + 1;
      // A line break within an edit is gone.
      if (lineEnd < (edits[next]?.start ?? Infinity)) [breaks, shift] = [breaks + 1, -lineStart];
      [lineEnd, column] = [endOfLine(code, lineStart), 0];
      continue;
    }
    const start = at;
    let [bits, digit] = [0, 32];
    for (let place = 0; digit & 32; place += 5)
      bits |= ((digit = DIGITS[mappings.charCodeAt(at++)] ?? 0) & 31) << place;
    const delta = bits & 1 ? -(bits >>> 1) : bits >>> 1;
    const offset = Math.min(lineStart + (column += delta), lineEnd);
    if (next < edits.length) pass(offset);
    const now = Math.min(offset, edits[next]?.start ?? offset) + shift;
    const step = now - (breaks > 0 || written < 0 ? 0 : written);
    const isComma = breaks === 0 && written >= 0;
    if (step !== delta || !isComma || start !== from + 1 || mappings.charCodeAt(from) !== COMMA) {
      moved += mappings.slice(copied, from) + (isComma ? ',' : ';'.repeat(breaks)) + codec().encode([[[step]]]);
      copied = at;
    }
    [written, breaks] = [now, 0];
    while (at < mappings.length && mappings.charCodeAt(at) !== COMMA && mappings.charCodeAt(at) !== SEMICOLON) at++;
    from = at;
  }
  return moved + mappings.slice(copied);
}

function endOfLine(code: string, start: number): number {
  const end = code.indexOf('\n', start);
  return end === -1 ? Math.max(start, code.length) : end;
}

// Work on the `mappings` of a source map that would be slow if whole maps were composed.
import type { SourceMapLine } from '@jridgewell/sourcemap-codec';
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

/** The mappings of `code` after edits, given in order. What led from a replaced span is dropped. */
export function moveMappings(mappings: string, code: string, edits: readonly Edit[]): string {
  const lines = codec().decode(mappings);
  let moving: SourceMapLine = [];
  const moved = [moving];
  let [lineStart, next, shift] = [0, 0, 0];
  /** Passes the edits that end at or before an offset. */
  const pass = (offset: number): void => {
    for (let edit = edits[next]; edit && edit.end <= offset; edit = edits[++next]) {
      const parts = edit.text.split('\n');
      for (let count = parts.length; count > 1; count--) moved.push((moving = []));
      // `shift` turns an offset in the old code into a column of the new.
      shift = (parts.length > 1 ? 0 : edit.start + shift) + (parts.at(-1)?.length ?? 0) - edit.end;
    }
  };
  for (const line of lines) {
    const lineEnd = code.indexOf('\n', lineStart);
    for (const segment of line) {
      const offset = lineEnd === -1 ? lineStart + segment[0] : Math.min(lineStart + segment[0], lineEnd);
      pass(offset);
      if (offset > (edits[next]?.start ?? Infinity)) continue;
      segment[0] = offset + shift;
      moving.push(segment);
    }
    if (lineEnd === -1) break;
    pass(lineEnd);
    lineStart = lineEnd + 1;
    if (lineEnd >= (edits[next]?.start ?? Infinity)) continue;
    moved.push((moving = []));
    shift = -lineStart;
  }
  return codec().encode(moved);
}

// Prints PostCSS's tree, and tells where each node came from.
import path from 'node:path';
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { AnyNode, Source, Stringifier } from 'postcss';
import { locate } from '../../base/diagnostics.js';
import { codec, traceMapping } from '../../base/libraries.js';
import type { Reader } from '../../disk/reader.js';
import type { Mapped, PieceMap } from '../../text/draft.js';
import type { Author } from '../origins.js';
import { positionsIn } from '../printer.js';

export interface Mark {
  /** In the printed text. */
  readonly start: number;
  readonly source?: Source;
}

export interface Printed {
  readonly code: string;
  readonly marks: readonly Mark[];
}

export function print(root: AnyNode, stringify: Stringifier): Printed {
  let code = '';
  const marks: Mark[] = [];
  stringify(root, (text, node, type) => {
    if (node && type !== 'end') marks.push({ start: code.length, source: node.source ?? node.parent?.source });
    code += text;
  });
  return { code, marks };
}

/** The sheet behind a node that a plugin brought in from another file. */
export function foreignAuthor({ input: { file, css } }: Source): Author | undefined {
  if (!file) return undefined;
  return { file, locate: (offset) => locate(file, css, offset), folders: () => [path.dirname(file)] };
}

/** The map of a printed text, given the text that was parsed. */
export function mapOf(reader: Reader, { code, marks }: Printed, before: Mapped): PieceMap | undefined {
  const { map } = before;
  if (!map) return undefined;
  const { TraceMap, traceSegment } = traceMapping();
  const tracer = new TraceMap({ version: 3, mappings: map.mappings, names: [], sources: [...map.sources] });
  const [sources, sourcesContent] = [[...map.sources], [...map.sourcesContent]];
  const position = positionsIn(code);
  const lines: SourceMapSegment[][] = [];
  const trace = (column: number, { input, start }: Source): SourceMapSegment => {
    if (!start) return [column];
    if (input.css === before.code) {
      const found = traceSegment(tracer, start.line - 1, start.column - 1);
      return found && found.length !== 1 ? [column, found[1], found[2], found[3]] : [column];
    }
    if (!input.file) return [column];
    const name = reader.name(input.file);
    if (!sources.includes(name)) sourcesContent[sources.push(name) - 1] = input.css;
    return [column, sources.indexOf(name), start.line - 1, start.column - 1];
  };
  for (const { start, source } of marks) {
    const [line, column] = position(start);
    while (lines.length <= line) lines.push([]);
    lines[line]?.push(source ? trace(column, source) : [column]);
  }
  return { mappings: codec().encode(lines), names: [], sources, sourcesContent };
}

// Reads from a piece's source map which file wrote each stretch of its code.
import { codec } from '../../shared/base/libraries.js';
import { countLeading } from '../../shared/base/lines.js';
import { isTrivia, scan } from '../../shared/text/css-tokens.js';
import type { Mapped } from '../../shared/text/draft.js';

/** It lasts until the next one starts. */
export interface Span {
  readonly start: number;
  readonly name: string;
  /** The line in its source. */
  readonly line: number;
}

/** `ownerOf` gives the file behind a source of the map. What no source wrote belongs to `entry`. */
export function spansOf({ code, map }: Mapped, entry: string, ownerOf: (source: string) => string): Span[] {
  const spans: Span[] = [{ start: 0, name: entry, line: 0 }];
  const names = map?.sources.map(ownerOf) ?? [];
  let lineStart = 0;
  for (const segments of codec().decode(map?.mappings ?? '')) {
    const lineEnd = code.indexOf('\n', lineStart) + 1 || code.length;
    for (const [column, source = -1, line = 0] of segments)
      spans.push({ start: Math.min(lineStart + column, lineEnd), name: names[source] ?? entry, line });
    lineStart = lineEnd;
  }
  return spans;
}

/** Each innermost rule of a sheet, with the preludes around it, and the span of its selector. */
export function rulesIn(code: string, spans: readonly Span[]): { text: string; span: Span }[] {
  const { types, starts } = scan(code);
  const rules: { text: string; span: Span }[] = [];
  const open: { start: number; prelude: string; isLeaf: boolean }[] = [];
  let start: number | undefined;
  for (const [index, type] of types.entries()) {
    const at = starts[index] ?? 0;
    if (isTrivia({ type })) continue;
    start ??= at;
    if (type === '{-token') {
      for (const outer of open) outer.isLeaf = false;
      open.push({ start, prelude: code.slice(start, at), isLeaf: true });
    }
    const block = type === '}-token' ? open.pop() : undefined;
    const span = block?.isLeaf && spans[countLeading(spans, (each) => each.start <= block.start) - 1];
    if (block && span)
      rules.push({ text: open.map(({ prelude }) => prelude).join('{') + code.slice(block.start, at), span });
    if (type === '{-token' || type === '}-token' || type === 'semicolon-token') start = undefined;
  }
  return rules;
}

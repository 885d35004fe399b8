// Carries the kept comments of a script through tools that drop or move them.
import { step } from '../cache/way.js';
import {
  applyEdits,
  type Edit,
  findComments,
  insertion,
  type Language,
  leadingComments,
  lineBreaksOf,
} from '../text/comments.js';
import { Draft } from '../text/draft.js';
import { type KeptComments, placeholdersIn } from '../text/kept-comments.js';
import type { ScriptStep } from './script.js';
import { parse, walk } from './syntax.js';

export const protectComments: ScriptStep = step(
  ({ minimize }) => minimize,
  (script) => ({ ...script, draft: script.draft.withCode(protectScript(script.kept, script.draft.code)) }),
);

export const restoreComments: ScriptStep = step(
  ({ minimize }) => (minimize ? ('minimized' as const) : ('written' as const)),
  (script, form) => ({ ...script, draft: Draft.from(script.kept.restore(script.draft, form, script.onTop)) }),
);

/** Blanks the placeholders before the first token, and returns their ids. They go on top of the result. */
export function takeBanner(text: string): { text: string; banner: string[] } {
  const end = leadingComments(text).at(-1)?.end ?? 0;
  const found = placeholdersIn(text.slice(0, end));
  const blanks = found.map((span): Edit => ({
    ...span,
    text: text.slice(span.start, span.end).replaceAll(/\S/g, ' '),
  }));
  return { text: applyEdits(text, blanks), banner: found.map(({ id }) => id) };
}

/** With no kept comment below its banner, the minimizer is told to keep none. */
export function protectScript(kept: KeptComments, text: string): string {
  if (!text.includes('/*!') && !kept.isKept(text)) return text;
  const end = leadingComments(text).at(-1)?.end ?? 0;
  const rest = text.slice(end);
  if (rest.includes('/*!') || kept.isKept(rest)) return takeBanner(kept.protect(text, 'js')).text;
  return takeBanner(kept.protect(text.slice(0, end), 'js')).text + rest;
}

const LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'TSModuleBlock']);

/** Moves each placeholder inside a statement to the start of that statement, which is where esbuild keeps comments. */
export function anchorComments(file: string, text: string, language: Language): string {
  const marks = new Map(placeholdersIn(text).map((span) => [span.start, span]));
  if (marks.size === 0) return text;
  const start = leadingComments(text).at(-1)?.end ?? 0;
  const inner = (findComments(text, language, /\/\*!§/g) ?? []).flatMap(
    (span) => (span.start >= start && marks.get(span.start)) || [],
  );
  if (inner.length === 0) return text;
  // Outer nodes come first, so the innermost statement or list around a comment has the last word.
  const anchors: (number | undefined)[] = [];
  let next = 0;
  walk(parse(file, text, language).program, (node, path) => {
    const isStatement = LISTS.has(path.at(-1)?.type ?? '');
    if (!isStatement && !LISTS.has(node.type)) return;
    while ((inner[next]?.start ?? Infinity) < node.start) next++;
    for (let index = next; (inner[index]?.start ?? Infinity) < node.end; index++)
      anchors[index] = LISTS.has(node.type) ? undefined : node.start;
  });
  const edits = inner.flatMap((span, index): Edit[] => {
    const at = anchors[index];
    if (at === undefined) return [];
    return [
      insertion(at, `/*!§${span.id}*/`),
      { ...span, text: lineBreaksOf(text.slice(span.start, span.end)) || ' ' },
    ];
  });
  return applyEdits(text, edits);
}

// Carries the kept comments of a script through tools that drop or move them.
import type { Node } from 'oxc-parser';
import { step } from '../cache/way.js';
import { applyEdits, type Edit, type Language, leadingComments, lineBreaksOf } from '../text/comments.js';
import { Draft } from '../text/draft.js';
import { type KeptComments, placeholdersIn } from '../text/kept-comments.js';
import type { ScriptStep } from './script.js';
import { childrenOf, parse } from './syntax.js';

export const protectComments: ScriptStep = step(
  ({ minimize, target }) => minimize || target !== undefined,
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

/** For a script that is minimized on its own. With no kept comment below its banner, the minimizer is told to keep none. */
export function protectScript(kept: KeptComments, text: string): string {
  const end = leadingComments(text).at(-1)?.end ?? 0;
  const rest = text.slice(end);
  if (rest.includes('/*!') || kept.isKept(rest)) return takeBanner(kept.protect(text, 'js')).text;
  const banner = takeBanner(kept.protect(text.slice(0, end), 'js')).text;
  return banner === text.slice(0, end) ? text : banner + rest;
}

const LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'TSModuleBlock']);

/** Moves each placeholder inside a statement to the start of that statement, which is where esbuild keeps comments. */
export function anchorComments(file: string, text: string, language: Language): string {
  const start = leadingComments(text).at(-1)?.end ?? 0;
  const inner = placeholdersIn(text).filter((span) => span.start >= start);
  if (inner.length === 0) return text;
  const { program } = parse(file, text, language);
  return applyEdits(
    text,
    inner.flatMap((span): Edit[] => {
      const statement = statementAround(program, span.start);
      if (!statement) return [];
      return [
        { start: statement.start, end: statement.start, text: `/*!§${span.id}*/` },
        { ...span, text: lineBreaksOf(text.slice(span.start, span.end)) || ' ' },
      ];
    }),
  );
}

/** Nothing if the offset lies between two statements. */
function statementAround(node: Node, offset: number, around?: Node): Node | undefined {
  const child = childrenOf(node).find(({ start, end }) => start <= offset && offset < end);
  const isList = LISTS.has(node.type);
  return child ? statementAround(child, offset, isList ? child : around) : isList ? undefined : around;
}

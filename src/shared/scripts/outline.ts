// Bringing the whole tree of a library into JavaScript costs more than minimizing it. An outline is its tree
// without the bodies of the functions in which a text search has ruled out all that the caller looks for.
import type { Span } from 'oxc-parser';
import type { Parsed } from '../text/deep.js';
import { lazyVisitor, parseTree, withLazyParse } from '../text/parser.js';

/** A shorter script is parsed whole. */
export const LONG = 20_000;
const OPTIONS = { lang: 'js', sourceType: 'unambiguous', preserveParens: true } as const;

/** Every node keeps its offsets. A body stays if the global pattern matches in it, or if it has a function in a block or a `var` in a `catch`. */
export function outlineOf(text: string, wanted?: RegExp): Parsed {
  const bodies = text.length < LONG ? undefined : idleBodies(text, wanted);
  let outline = '';
  for (const { start, end } of bodies ?? [])
    outline += text.slice(outline.length, start + 1).padEnd(end - 1 - outline.length);
  return parseTree(outline + text.slice(outline.length), OPTIONS, bodies !== undefined);
}

function idleBodies(text: string, wanted: RegExp | undefined): Span[] | undefined {
  const hits = wanted ? Array.from(text.matchAll(wanted), ({ index }) => index) : [];
  return withLazyParse(text, OPTIONS, (parsed) => {
    if (parsed.errors.length > 0) return undefined;
    const idle: Span[] = [];
    const blocks: number[] = [0];
    let [next, lastHit] = [0, -1];
    const count = (change: number) => (): void => void blocks.push((blocks.pop() ?? 0) + change);
    const nesting = ['BlockStatement', 'IfStatement', 'SwitchStatement'].flatMap((type) => [
      [type, count(1)],
      [`${type}:exit`, count(-1)],
    ]);
    const visitor = lazyVisitor({
      ...Object.fromEntries(wanted ? nesting : []),
      Function({ type, start }) {
        if (blocks.at(-1) && type === 'FunctionDeclaration') lastHit = Math.max(lastHit, start);
      },
      CatchClause({ start, end }) {
        if (wanted && text.slice(start, end).includes('var')) lastHit = Math.max(lastHit, start);
      },
      FunctionBody: () => void blocks.push(0),
      'FunctionBody:exit'({ start, end }) {
        blocks.pop();
        for (; (hits[next] ?? end) < end; next++) lastHit = Math.max(lastHit, hits[next] ?? 0);
        if (lastHit >= start || text[start] !== '{') return;
        while ((idle.at(-1)?.start ?? -1) > start) idle.pop();
        idle.push({ start, end });
      },
    });
    parsed.visit(visitor);
    return idle;
  });
}

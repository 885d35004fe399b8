// Bringing a whole tree into JavaScript costs more than minimizing its script. An outline is the tree
// without the bodies of the functions in which a text search has ruled out all that the caller looks for.
import type { Span } from 'oxc-parser';
import { once } from '../base/libraries.js';
import type { Parsed } from '../text/deep.js';
import { type LazyNode, type LazyParse, lazyVisitor, parseTree, withLazyParse } from '../text/parser.js';

/** A shorter script is parsed whole. */
const SHORT = 1500;
const OPTIONS = { lang: 'js', sourceType: 'unambiguous', preserveParens: true } as const;

/** Every node keeps its offsets. A body stays if the global pattern matches in its code, or if it has a function in a block or a `var` in a `catch`. */
export function outlineOf(text: string, wanted?: RegExp): Parsed {
  const bodies =
    text.length < SHORT ? undefined : withLazyParse(text, OPTIONS, (parsed) => idleBodies(text, parsed, wanted));
  let outline = '';
  for (const { start, end } of bodies ?? [])
    outline += text.slice(outline.length, start + 1).padEnd(end - 1 - outline.length);
  return parseTree(outline + text.slice(outline.length), OPTIONS, bodies !== undefined);
}

/** Where a pattern matches, except wholly within a comment. */
function hitsIn(text: string, wanted: RegExp, { comments }: LazyParse): number[] {
  const matches = Array.from(text.matchAll(wanted));
  const spans = matches.length > 0 ? comments[Symbol.iterator]() : undefined;
  let comment: Span | undefined = spans?.next().value;
  return matches.flatMap(({ 0: found, index }) => {
    while (comment && comment.end <= index) comment = spans?.next().value;
    return comment && comment.start <= index && index + found.length <= comment.end ? [] : index;
  });
}

/** The search for one script's idle bodies. */
class Search {
  readonly idle: Span[] = [];
  /** For each open body, how many function declarations it has outside the bodies within it. */
  readonly #declared = [0];
  #next = 0;
  #lastHit = -1;

  constructor(
    private readonly text: string,
    private readonly hits: readonly number[] | undefined,
  ) {}

  function({ type }: LazyNode): void {
    if (type === 'FunctionDeclaration') this.#declared.push((this.#declared.pop() ?? 0) + 1);
  }

  catch({ start, end }: LazyNode): void {
    if (this.hits && this.text.slice(start, end).includes('var')) this.#lastHit = Math.max(this.#lastHit, start);
  }

  enter(): void {
    this.#declared.push(0);
  }

  exit(body: LazyNode): void {
    const { hits, idle } = this;
    const { start, end } = body;
    let inBlocks = (hits && this.#declared.pop()) ?? 0;
    for (; (hits?.[this.#next] ?? end) < end; this.#next++)
      this.#lastHit = Math.max(this.#lastHit, hits?.[this.#next] ?? 0);
    if (this.#lastHit >= start || this.text[start] !== '{') return;
    if (inBlocks > 0) for (const { type } of body.body ?? []) if (type === 'FunctionDeclaration') inBlocks--;
    if (inBlocks > 0) this.#lastHit = start;
    else {
      while ((idle.at(-1)?.start ?? -1) > start) idle.pop();
      idle.push({ start, end });
    }
  }
}

/** Making a visitor costs as much as visiting a small file, so there is one, and it serves the present search. */
let search: Search | undefined;
const visitor = once(() =>
  lazyVisitor({
    Function: (node) => search?.function(node),
    CatchClause: (node) => search?.catch(node),
    FunctionBody: () => search?.enter(),
    'FunctionBody:exit': (node) => search?.exit(node),
  }),
);

function idleBodies(text: string, parsed: LazyParse, wanted: RegExp | undefined): Span[] | undefined {
  if (parsed.errors.length > 0) return undefined;
  const { idle } = (search = new Search(text, wanted && hitsIn(text, wanted, parsed)));
  parsed.visit(visitor());
  search = undefined;
  return idle;
}

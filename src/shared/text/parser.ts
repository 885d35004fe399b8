// The ways into oxc-parser. Its fast transfer reserves gigabytes of address space, which not every system grants.
import type { ParserOptions, Span } from 'oxc-parser';
import { oxcParser } from '../base/libraries.js';
import { isDeep, type Parsed, runDeep } from './deep.js';

/** A result whose nodes are made when they are visited. Their shape is not ESTree's, so only spans are taken from it. */
export interface LazyParse {
  readonly comments: Iterable<Span>;
  readonly errors: { readonly length: number };
  visit(visitor: unknown): void;
  dispose(): void;
}

export interface LazyNode extends Span {
  readonly type: string;
  /** The statements of a function's body. */
  readonly body?: Iterable<LazyNode>;
}

let hasFastTransfer = true;

function fast<T>(action: () => T): T | undefined {
  try {
    return hasFastTransfer ? action() : undefined;
  } catch (error) {
    if (error instanceof RangeError && /call stack/.test(error.message)) throw error;
    hasFastTransfer = false;
    return undefined;
  }
}

/** The tree is only built, at some cost, when `program` is read. */
export function parsePlain(text: string, options: ParserOptions): Parsed {
  return isDeep(text) ? runDeep({ tool: 'parse', text, options }) : oxcParser().parseSync('source', text, options);
}

/** For callers that need the tree. */
export function parseTree(text: string, options: ParserOptions, isShallow = false): Parsed {
  const raw = { ...options, rawTransfer: true };
  return (
    (!isShallow && isDeep(text) ? undefined : fast(() => oxcParser().parseSync('source', text, raw))) ??
    parsePlain(text, options)
  );
}

/** Gives nothing where a lazy result cannot be had. */
export function withLazyParse<T>(text: string, options: ParserOptions, use: (parsed: LazyParse) => T): T | undefined {
  const lazy = { ...options, experimentalLazy: true };
  const result: unknown = isDeep(text) ? undefined : fast(() => oxcParser().parseSync('source', text, lazy));
  if (!isLazy(result)) return undefined;
  try {
    return use(result);
  } finally {
    result.dispose();
  }
}

export function lazyVisitor(handlers: Record<string, (node: LazyNode) => void>): unknown {
  const Visitor: new (given: typeof handlers) => unknown = Reflect.get(oxcParser(), 'experimentalGetLazyVisitor')();
  return new Visitor(handlers);
}

function isLazy(result: unknown): result is LazyParse {
  return typeof result === 'object' && result !== null && 'visit' in result && 'dispose' in result;
}

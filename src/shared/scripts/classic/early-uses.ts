// In a bundle, a `let`, `const` or `class` name is barred from the first line until its declaration. With separate
// tags, an earlier file would find the window's property of that name, or nothing. This warns of such a file.
import type { Node } from 'oxc-parser';
import { locate } from '../../base/diagnostics.js';
import type { Reader } from '../../disk/reader.js';
import { readSource } from '../../text/read.js';
import { type FunctionNode, isFunction, unwrapped } from '../analysis/finder.js';
import { outlineOf } from '../outline.js';
import type { ScriptPiece } from '../script.js';
import { bindingsOf, childrenOf, nestedStatements, parse } from '../syntax.js';

/** A name, the piece that declares it, and whether it is a function that lowering has tied to its file's start. */
export type LaterName = readonly [name: string, owner: string, isFunction: boolean];

const words = new WeakMap<ScriptPiece, ReadonlySet<string>>();

/** A piece that lacks a word cannot use that name. */
function wordsOf(piece: ScriptPiece): ReadonlySet<string> {
  let found = words.get(piece);
  if (!found) words.set(piece, (found = new Set(piece.code.split(/[^\w$\u0080-\uffff]+/))));
  return found;
}

/** For each piece, the names that it may use and that are not ready until a later piece runs. */
export function laterNames(pieces: readonly ScriptPiece[]): LaterName[][] {
  const owners = new Map<string, LaterName>();
  return pieces
    .toReversed()
    .map((piece) => {
      const own = owners.size > 0 && piece.declares ? wordsOf(piece) : new Set<string>();
      const found = [...(own.size < owners.size ? own : owners.keys())].flatMap((word) => {
        const later = own.has(word) ? owners.get(word) : undefined;
        return later ? [later] : [];
      });
      for (const name of piece.declares?.lexicals ?? []) owners.set(name, [name, piece.name, false]);
      for (const name of piece.hoisting?.unready ?? []) owners.set(name, [name, piece.name, true]);
      return found;
    })
    .toReversed();
}

/** A job with no result but its warnings. */
export function warnOfEarlyUses(reader: Reader, file: string, later: readonly LaterName[]): null {
  const { text, language } = readSource(reader, file);
  const owners = new Map(later.map((each) => [each[0], each]));
  const clue = new RegExp(
    String.raw`(?<![\w$])(?:${[...owners.keys()].join('|').replaceAll('$', '\\$')})(?![\w$])`,
    'g',
  );
  const { program } = language === 'js' ? outlineOf(text, clue) : parse(file, text);
  for (const { name, start } of usesOnLoad(program, new Set(owners.keys()))) {
    const [, owner, isLowered] = owners.get(name) ?? [];
    if (!owners.delete(name)) continue;
    reader.warn({
      kind: 'early-use',
      ...(isLowered
        ? {
            message: `${reader.name(file)} uses "${name}" as it loads, but that function works only once the later ${owner} has started.`,
            remedy: `Put ${owner} first.`,
          }
        : {
            message: `${reader.name(file)} uses "${name}" as it loads, and the later ${owner} declares it with let, const or class. In a bundle that use throws, even with typeof.`,
            remedy: `In ${owner}, declare it with var, rename it, or wrap the file in a function.`,
          }),
      ...locate(file, text, start),
    });
  }
  return null;
}

function asFunction(node: Node): FunctionNode[] {
  const inner = unwrapped(node);
  return isFunction(inner) ? [inner] : [];
}

/** The free uses of some names in code that runs at once: the top level, a function called in place, and its function arguments. */
function usesOnLoad(program: Node, all: ReadonlySet<string>): { name: string; start: number }[] {
  const uses: { name: string; start: number }[] = [];
  const without = (names: ReadonlySet<string>, own: readonly (Node | null)[]): ReadonlySet<string> => {
    const bound = new Set(own.flatMap(bindingsOf).map(({ name }) => name));
    return [...bound].some((name) => names.has(name)) ? new Set([...names].filter((name) => !bound.has(name))) : names;
  };
  const queue: [Node, ReadonlySet<string>][] = [[program, all]];
  for (const [node, names] of queue) {
    if (node.type === 'Identifier' && names.has(node.name)) uses.push(node);
    if (('declare' in node && node.declare) || /Function|^(?:ClassBody|CatchClause|TS(?!As|Module))/.test(node.type))
      continue;
    if (node.type === 'CallExpression') {
      const { callee } = node;
      const called = asFunction(callee.type === 'MemberExpression' ? callee.object : callee);
      for (const each of called.length > 0 ? [...called, ...node.arguments.flatMap(asFunction)] : [])
        if (each.body) queue.push([each.body, without(names, [each.id, ...each.params])]);
    }
    const isScope = /^(?:Block|For\w*|Switch)Statement$|^TSModuleBlock$/.test(node.type);
    const free = isScope
      ? without(
          names,
          Array.from(nestedStatements(node), ([statement]) => statement),
        )
      : names;
    for (const child of free.size > 0 ? childrenOf(node) : []) if (!isName(node, child)) queue.push([child, free]);
  }
  return uses.toSorted((a, b) => a.start - b.start);
}

/** Whether a child names a property, a label or a declaration, and so uses no variable. */
function isName(parent: Node, child: Node): boolean {
  if (parent.type === 'MemberExpression') return !parent.computed && parent.property === child;
  if (parent.type === 'Property') return !parent.computed && !parent.shorthand && parent.key === child;
  return ('label' in parent && parent.label === child) || ('id' in parent && parent.id === child);
}

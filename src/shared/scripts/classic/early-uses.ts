// In a bundle, a `let`, `const` or `class` name is barred from the first line until its declaration. With separate
// tags, an earlier file would find the window's property of that name, or nothing. This warns of such a file.
import type { Node } from 'oxc-parser';
import { locate } from '../../base/diagnostics.js';
import { readSource } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import type { ScriptPiece } from '../script.js';
import { bindingsOf, childrenOf, nestedStatements, parse } from '../syntax.js';

/** Parsing is slow, so a longer script is only looked into for a name that it tests with `typeof`. */
const SHORT = 20_000;

const words = new WeakMap<ScriptPiece, ReadonlySet<string>>();

function wordsOf(piece: ScriptPiece): ReadonlySet<string> {
  let found = words.get(piece);
  if (!found) {
    const pattern = piece.code.length > SHORT ? /typeof[ (]([\w$]{3,}|[$_]\B)/g : /(?<![\w$.])([A-Za-z_$][\w$]*)/g;
    words.set(piece, (found = new Set(Array.from(piece.code.matchAll(pattern), ([, word = '']) => word))));
  }
  return found;
}

/** For each piece, the words in it that a later piece declares as lexical names, each with the name of that piece. */
export function laterLexicals(pieces: readonly ScriptPiece[]): [name: string, owner: string][][] {
  const owners = new Map<string, string>();
  return pieces
    .toReversed()
    .map((piece) => {
      const found: [string, string][] = [];
      for (const word of owners.size > 0 && piece.declares ? wordsOf(piece) : []) {
        const owner = owners.get(word);
        if (owner) found.push([word, owner]);
      }
      for (const name of piece.declares?.lexicals ?? []) owners.set(name, piece.name);
      return found;
    })
    .toReversed();
}

/** A job with no result but its warnings. */
export function warnOfEarlyUses(reader: Reader, file: string, later: readonly (readonly [string, string])[]): null {
  const { text } = readSource(reader, file);
  const owners = new Map(later);
  for (const { name, start } of usesOnLoad(parse(file, text).program, new Set(owners.keys()))) {
    const owner = owners.get(name);
    if (!owners.delete(name)) continue;
    reader.warn({
      message: `${reader.name(file)} uses "${name}" as it loads, and the later ${owner} declares it with let, const or class. In a bundle that use throws, even with typeof.`,
      remedy: `In ${owner}, declare it with var, rename it, or wrap the file in a function.`,
      ...locate(file, text, start),
    });
  }
  return null;
}

type FunctionNode = Extract<Node, { params: unknown; async: boolean }>;

function asFunction(node: Node): FunctionNode | undefined {
  if (node.type === 'ParenthesizedExpression') return asFunction(node.expression);
  return node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression' ? node : undefined;
}

/** The free uses of some names in code that runs at once: the top level, a function called in place, and its function arguments. */
function* usesOnLoad(node: Node, names: ReadonlySet<string>): Generator<{ name: string; start: number }> {
  if (node.type === 'Identifier' && names.has(node.name)) yield node;
  if ('declare' in node && node.declare) return;
  if (/Function|^(?:ClassBody|CatchClause|TS(?!As|Module))/.test(node.type)) return;
  if (node.type === 'CallExpression') {
    const { callee } = node;
    const called = asFunction(callee.type === 'MemberExpression' ? callee.object : callee);
    for (const each of called ? [called, ...node.arguments.flatMap((part) => asFunction(part) ?? [])] : []) {
      const own = [each.id, ...each.params].flatMap(bindingsOf).map(({ name }) => name);
      if (each.body) yield* usesOnLoad(each.body, new Set([...names].filter((name) => !own.includes(name))));
    }
  }
  const declared = /^(?:Block|For\w*|Switch)Statement$|^TSModuleBlock$/.test(node.type)
    ? new Set([...nestedStatements(node)].flatMap(([statement]) => bindingsOf(statement).map(({ name }) => name)))
    : undefined;
  const free = declared ? new Set([...names].filter((name) => !declared.has(name))) : names;
  for (const child of free.size > 0 ? childrenOf(node) : []) if (!isName(node, child)) yield* usesOnLoad(child, free);
}

/** Whether a child names a property, a label or a declaration, and so uses no variable. */
function isName(parent: Node, child: Node): boolean {
  if (parent.type === 'MemberExpression') return !parent.computed && parent.property === child;
  if (parent.type === 'Property') return !parent.computed && !parent.shorthand && parent.key === child;
  return ('label' in parent && parent.label === child) || ('id' in parent && parent.id === child);
}

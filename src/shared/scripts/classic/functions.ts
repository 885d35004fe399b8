// Rewrites of function declarations.
import type MagicString from 'magic-string';
import type { Node, Program } from 'oxc-parser';
import { childrenOf, nestedStatements } from '../syntax.js';
import { type FunctionDeclaration, functionIn, globalBlockFunctions } from './declarations.js';

export function nameOfFunction({ id }: FunctionDeclaration): string {
  return id?.name ?? '';
}

/** A declared function sees the global of its name, and an expression with a name would see itself. */
function dropNameIfUsed(text: MagicString, node: FunctionDeclaration): void {
  const { id, end } = node;
  if (id && text.original.slice(id.end, end).includes(id.name)) text.remove(id.start, id.end);
}

export function assignFunction(text: MagicString, node: FunctionDeclaration, prefix = ''): void {
  dropNameIfUsed(text, node);
  text.prependRight(node.start, `${prefix}${nameOfFunction(node)} = `).appendLeft(node.end, ';');
}

export function hasPlainParameters({ params }: FunctionDeclaration): boolean {
  return params.every(({ type }) => type === 'Identifier');
}

/** Only code around it can make such a function strict. The bundle calls the maker before anything else runs. */
export function putInMaker(text: MagicString, node: FunctionDeclaration): void {
  const name = nameOfFunction(node);
  dropNameIfUsed(text, node);
  text.prependRight(node.start, `function ${name}() { "use strict"; return { ${name}: `);
  text.appendLeft(node.end, ` }.${name}; }`);
}

/** Moves statements ahead of an offset, in their order. Those that are there already stay. */
function moveAhead(text: MagicString, statements: readonly Node[], offset: number): void {
  for (const { start, end } of statements) if (start > offset) text.appendLeft(start, ';').move(start, end, offset);
}

/** Inside a function, a sloppy function in a block would become that function's variable. As an assignment it does not. */
export function assignBlockFunctions(text: MagicString, program: Program): void {
  const globals = new Set<Node>(globalBlockFunctions(program));
  const byParent = new Map<Node, Node[]>();
  for (const [statement, parent] of nestedStatements(program)) {
    const node = functionIn(statement);
    const isTopLevel = parent === program || (parent.type === 'LabeledStatement' && !globals.has(statement));
    if (!node || isTopLevel || node.async || node.generator) continue;
    assignFunction(text, node, globals.has(node) ? '' : 'let ');
    if (parent.type === 'IfStatement') text.prependRight(node.start, '{').appendLeft(node.end, '}');
    else byParent.set(parent, [...(byParent.get(parent) ?? []), node]);
  }
  for (const [parent, functions] of byParent) {
    const body = parent.type === 'SwitchCase' ? parent.consequent : childrenOf(parent);
    const first = parent.type === 'LabeledStatement' ? undefined : body.find((node) => !functions.includes(node));
    if (first) moveAhead(text, functions, first.start);
  }
}

import type { Node, ParserOptions } from 'oxc-parser';
import { BuildError, type Diagnostic, locate } from '../base/diagnostics.js';
import { isRecord } from '../base/guards.js';
import type { Parsed } from '../text/deep.js';
import { parsePlain, parseTree } from '../text/parser.js';
import { oxcParser } from '../base/libraries.js';
import { isStyle, type Language, languageOf } from '../text/comments.js';

const MAX_ERRORS = 5;

function optionsFor(file: string, language: Language): ParserOptions {
  return { lang: isDeclarationFile(file) ? 'dts' : isStyle(language) ? 'js' : language, sourceType: 'unambiguous' };
}

/** Parses a script or a module. The syntax tree is only built, at some cost, when `program` is read. */
export function parse(file: string, text: string, language = languageOf(file)): Parsed {
  return parsePlain(text, optionsFor(file, language));
}

export function scriptTree(text: string): Parsed {
  return parseTree(text, optionsFor('', 'js'));
}

export function parseOrFail(file: string, text: string, language = languageOf(file)): Parsed {
  const result = parse(file, text, language);
  const errors = result.errors.slice(0, MAX_ERRORS).map(({ message, labels, helpMessage }): Diagnostic => ({
    message: `Syntax error: ${message}`,
    remedy: helpMessage ?? 'Correct the code at this place.',
    ...locate(file, text, placeOf(labels, text)),
  }));
  if (errors.length > 0) throw new BuildError(errors);
  return result;
}

/** The parser also marks an earlier declaration, or the bracket that is open. The bracket helps only if the file ends in it. */
function placeOf(labels: readonly { readonly start: number }[], text: string): number {
  const starts = labels.map(({ start }) => start);
  const within = starts.filter((start) => start < text.length);
  return Math.max(0, ...(within.length > 0 ? within : starts));
}

export function isDeclarationFile(file: string): boolean {
  return /\.d\.[cm]?ts$/i.test(file);
}

/** A hashbang is only allowed at the very start, where a joined file no longer is. */
export function withoutHashbang(text: string): string {
  return text.startsWith('#!') ? `//${text.slice(2)}` : text;
}

function isNode(value: unknown): value is Node {
  return isRecord(value) && typeof value.type === 'string' && typeof value.start === 'number';
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const key of oxcParser().visitorKeys[node.type] ?? []) {
    const value: unknown = Reflect.get(node, key);
    if (Array.isArray(value)) {
      for (const item of value) if (isNode(item)) children.push(item);
    } else if (isNode(value)) children.push(value);
  }
  return children;
}

/** Visits every node in source order, without recursion: a long sum is as deep as it is long. `path` is reused. */
export function walk(root: Node, visit: (node: Node, path: readonly Node[]) => void): void {
  const path: Node[] = [];
  const waiting: (Node | undefined)[] = [root];
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (!node) {
      path.pop();
      continue;
    }
    visit(node, path);
    if (node.type === 'Identifier' || node.type === 'Literal') continue;
    const children = childrenOf(node);
    path.push(node);
    waiting.push(undefined);
    for (let index = children.length - 1; index >= 0; index--) waiting.push(children[index]);
  }
}

/** The identifiers that a binding pattern declares. */
export function bindingsOf(pattern: Node | null): { name: string; start: number }[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => bindingsOf(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(bindingsOf);
    case 'AssignmentPattern':
      return bindingsOf(pattern.left);
    case 'RestElement':
      return bindingsOf(pattern.argument);
    case 'VariableDeclaration':
      return pattern.declarations.flatMap(({ id }) => bindingsOf(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return bindingsOf(pattern.id);
    default:
      return [];
  }
}

/** The statements below a node that run in its own function scope, each with its parent. */
export function* nestedStatements(parent: Node): Generator<[statement: Node, parent: Node]> {
  for (const node of childrenOf(parent)) {
    if (node.type.endsWith('Declaration')) yield [node, parent];
    else if (/Statement$|^SwitchCase$|^CatchClause$/.test(node.type)) yield* nestedStatements(node);
  }
}

export function isVar(node: Node): node is Node & { type: 'VariableDeclaration' } {
  return node.type === 'VariableDeclaration' && node.kind === 'var';
}

export function isLexical(node: Node): boolean {
  return node.type === 'ClassDeclaration' || (node.type === 'VariableDeclaration' && node.kind !== 'var');
}

export function isDirective(node: Node): boolean {
  return node.type === 'ExpressionStatement' && typeof node.directive === 'string';
}

export function isUseStrict(node: Node): boolean {
  return node.type === 'ExpressionStatement' && node.directive === 'use strict';
}

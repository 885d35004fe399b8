import type { Node } from 'oxc-parser';

/** Looks for one kind of fact in a script's tree. */
export interface Finder<T> {
  /** It matches in the text of every function that holds something of interest. */
  readonly clue: RegExp;
  /** The nodes that it is shown. */
  readonly types: readonly Node['type'][];
  /** `path` holds the ancestors, outermost first. */
  visit(node: Node, path: readonly Node[]): void;
  result(): T;
}

export type FunctionNode = Extract<Node, { params: unknown; async: boolean }>;

export const FUNCTIONS = ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression'] as const;

export function unwrapped(node: Node): Node {
  return node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression' ? unwrapped(node.expression) : node;
}

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  const type = node?.type;
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression';
}

/** The text of a string, or of a template without substitutions. */
export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'TemplateLiteral') return node.expressions.length > 0 ? undefined : stringOf(node.quasis[0]);
  if (node?.type === 'TemplateElement') return node.value.cooked ?? undefined;
  return node?.type === 'Literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** `a` for `a`, `x.a` and `x["a"]`, and for a property or method with that key. */
export function nameOf(given: Node | null | undefined): string | undefined {
  const node = given && unwrapped(given);
  if (node?.type === 'Identifier') return node.name;
  if (!node || !('computed' in node)) return undefined;
  const key = 'property' in node ? node.property : 'key' in node ? node.key : undefined;
  return key?.type === 'Identifier' && !node.computed ? key.name : stringOf(key);
}

/** The name by which code can refer to a function or class, given its parent. */
export function boundName(node: Node, parent: Node | undefined): string | undefined {
  if (parent?.type === 'VariableDeclarator') return nameOf(parent.id);
  if (parent?.type === 'AssignmentExpression' || parent?.type === 'AssignmentPattern') return nameOf(parent.left);
  if (parent?.type === 'Property' || parent?.type === 'MethodDefinition' || parent?.type === 'PropertyDefinition')
    return nameOf(parent);
  return 'id' in node ? nameOf(node.id) : undefined;
}

export function parentOf(path: readonly Node[]): Node | undefined {
  return path.findLast(({ type }) => type !== 'ParenthesizedExpression');
}

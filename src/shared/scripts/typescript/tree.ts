// What the steps around esbuild ask of a parsed file.
import type { Comment, Node } from 'oxc-parser';
import { childrenOf } from '../syntax.js';

/** A node and all below it, in no set order. Long chains of operators would overflow a recursion. */
export function descendantsOf(root: Node): Node[] {
  const nodes = [root];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

/** The identifiers below a node that name variables, as opposed to properties. */
export function variablesIn(root: Node): (Node & { type: 'Identifier' })[] {
  const nodes = descendantsOf(root);
  const properties = new Set<Node>();
  for (const node of nodes) {
    if (!('computed' in node) || node.computed) continue;
    if ('property' in node) properties.add(node.property);
    else if ('key' in node && !('shorthand' in node && node.shorthand)) properties.add(node.key);
  }
  return nodes.flatMap((node) => (node.type === 'Identifier' && !properties.has(node) ? node : []));
}

/** Those of a text's comments that come before its first token. */
export function commentsOnTop(text: string, comments: readonly Comment[]): Comment[] {
  const hashbang = text.startsWith('#!') ? text.indexOf('\n') : 0;
  const count = comments.findIndex(
    ({ start }, index) => text.slice(comments[index - 1]?.end ?? hashbang, start).trim() !== '',
  );
  return comments.slice(0, count < 0 ? undefined : count);
}

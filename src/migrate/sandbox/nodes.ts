import type { AnyNode } from 'acorn';
import { isRecord } from '../../shared/base/guards.js';

function isNode(value: unknown): value is AnyNode {
  return isRecord(value) && typeof value.type === 'string';
}

/** A node and all below it. */
export function* nodesIn(node: AnyNode, enter: (node: AnyNode) => boolean = () => true): Generator<AnyNode> {
  yield node;
  if (enter(node)) for (const child of Object.values(node).flat()) if (isNode(child)) yield* nodesIn(child, enter);
}

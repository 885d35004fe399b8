// Tells a global name from one that the script declares itself.
import type { Node } from 'oxc-parser';
import { isFunction } from './analysis/finder.js';
import { bindingsOf, childrenOf, isUseStrict, isVar, nestedStatements } from './syntax.js';

const declared = new WeakMap<Node, ReadonlySet<string>>();

/** `path` holds the identifier's ancestors, outermost first. */
export function isGlobal(node: Node & { type: 'Identifier' }, path: readonly Node[]): boolean {
  const parent = path.at(-1);
  if (parent && isPlainName(parent, node)) return false;
  return path.every((scope, index) => {
    const inner = path[index + 1] ?? node;
    // Any name may be a property of the object.
    if (scope.type === 'WithStatement') return inner !== scope.body;
    if (scope.type === 'SwitchStatement' && inner === scope.discriminant) return true;
    let names = declared.get(scope);
    if (!names) {
      const bindings = declarationsIn(scope, path.slice(0, index + 1)).flatMap(bindingsOf);
      declared.set(scope, (names = new Set(bindings.map(({ name }) => name))));
    }
    return !names.has(node.name);
  });
}

/** Whether it names a property or a label, and so no variable. */
function isPlainName(parent: Node, node: Node): boolean {
  if (parent.type === 'MetaProperty' || ('label' in parent && parent.label === node)) return true;
  if (!('computed' in parent) || parent.computed) return false;
  if ('property' in parent) return parent.property === node;
  return 'key' in parent && parent.key === node && !(parent.type === 'Property' && parent.value === node);
}

function declarationsIn(scope: Node, path: readonly Node[]): (Node | null)[] {
  if (isFunction(scope)) return [scope.type === 'FunctionExpression' ? scope.id : null, ...scope.params];
  if (scope.type === 'ClassExpression') return [scope.id];
  if (scope.type === 'CatchClause') return [scope.param];
  if (!/^(?:Program|StaticBlock|(?:Block|For\w*|Switch)Statement)$/.test(scope.type)) return [];
  const children = scope.type === 'SwitchStatement' ? scope.cases.flatMap(childrenOf) : childrenOf(scope);
  const own = children.filter(({ type }) => type.endsWith('Declaration'));
  if (scope.type !== 'Program' && scope.type !== 'StaticBlock' && !isFunction(path.at(-2))) return own;
  const isSloppy = !path.some((node) => node.type === 'ClassBody' || childrenOf(node).some(isUseStrict));
  const hoisted = Array.from(nestedStatements(scope), ([statement]) => statement).filter(
    (statement) => isVar(statement) || (isSloppy && statement.type === 'FunctionDeclaration'),
  );
  return [...own, ...hoisted];
}

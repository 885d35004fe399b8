import type { Node, ParseResult } from 'oxc-parser';
import type { Edit } from '../../text/comments.js';
import { bindingsOf } from '../syntax.js';
import { descendantsOf } from '../typescript/tree.js';

/**
 * TypeScript's CommonJS output let `import * as $ from "jquery"` be called. A real namespace never can be,
 * so where one is called, these edits make it the default import, which is what the package exports.
 */
export function calledNamespaces(text: string, parsed: ParseResult): Edit[] {
  const mayBeCalled = parsed.module.staticImports
    .flatMap(({ entries }) => entries)
    .some(
      ({ importName, localName, isType }) =>
        !isType && isNamespace(importName.kind) && !isOnlyDotted(text, localName.value, localName.end),
    );
  if (!mayBeCalled) return [];
  const { program } = parsed;
  const called = new Set<string>();
  const declared = new Set<string>();
  for (const node of descendantsOf(program)) {
    if ((node.type === 'CallExpression' || node.type === 'NewExpression') && node.callee.type === 'Identifier')
      called.add(node.callee.name);
    // A call may mean a local of the same name.
    const binders: Node[] = 'params' in node ? node.params : node.type === 'Identifier' ? [] : [node];
    for (const { name } of [...binders, ...(node.type === 'FunctionDeclaration' ? [node] : [])].flatMap(bindingsOf))
      declared.add(name);
  }
  return program.body
    .flatMap((node) => (node.type === 'ImportDeclaration' && node.specifiers.length === 1 ? node.specifiers : []))
    .filter(
      ({ type, local }) => type === 'ImportNamespaceSpecifier' && called.has(local.name) && !declared.has(local.name),
    )
    .map(({ start, local }) => ({
      start,
      end: local.start,
      text: text.slice(start, local.start).replaceAll(/\S/g, ' '),
    }));
}

function isNamespace(kind: string): boolean {
  return kind === 'NamespaceObject';
}

/** Rules a call out without a tree: but for its import, the name is always followed by a dot, or part of a word. */
function isOnlyDotted(text: string, name: string, importEnd: number): boolean {
  for (let start = text.indexOf(name); start >= 0; start = text.indexOf(name, start + 1)) {
    const end = start + name.length;
    if (end !== importEnd && !/[\w$.]/.test(text.charAt(end)) && !/[\w$]/.test(text.charAt(start - 1))) return false;
  }
  return true;
}

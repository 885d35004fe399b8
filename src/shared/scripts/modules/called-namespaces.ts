import type { Node } from 'oxc-parser';
import type { Edit, Language } from '../../text/comments.js';
import { bindingsOf, childrenOf, parse } from '../syntax.js';

/**
 * TypeScript's CommonJS output let `import * as $ from "jquery"` be called. A real namespace never can be,
 * so where one is called, these edits make it the default import, which is what the package exports.
 */
export function calledNamespaces(file: string, text: string, language: Language): Edit[] {
  const names = Array.from(text.matchAll(/\*\s*as\s+([\w$]+)\s+from/g), ([, name]) => name);
  if (!names.some((name) => text.includes(`${name}(`) || text.includes(`new ${name}`))) return [];
  const { program } = parse(file, text, language);
  const called = new Set<string>();
  const declared = new Set<string>();
  const visit = (node: Node): void => {
    if ((node.type === 'CallExpression' || node.type === 'NewExpression') && node.callee.type === 'Identifier')
      called.add(node.callee.name);
    // A call may mean a local of the same name.
    const binders: Node[] = 'params' in node ? node.params : node.type === 'Identifier' ? [] : [node];
    for (const { name } of [...binders, ...(node.type === 'FunctionDeclaration' ? [node] : [])].flatMap(bindingsOf))
      declared.add(name);
    for (const child of childrenOf(node)) visit(child);
  };
  visit(program);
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

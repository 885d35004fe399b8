// esbuild drops comments. So `@ngInject` and `@ngNoInject` first become the directives that mean the same.
import type { Node } from 'oxc-parser';
import { applyEdits, type Edit, insertion, type Language } from '../../text/comments.js';
import { type FunctionNode, isFunction } from '../analysis/finder.js';
import { isDirective, parse, walk } from '../syntax.js';

/** Every line keeps its number. */
export function withInjectionDirectives(file: string, text: string, language: Language): string {
  if (!/@ng(?:No)?Inject/.test(text)) return text;
  const { program, comments } = parse(file, text, language);
  const nodes: Node[] = [];
  walk(program, (node) => void nodes.push(node));
  const marks = new Map<FunctionNode, string>();
  for (const { value, end } of comments) {
    const mark = /^[\s*]*@(ng(?:No)?Inject)[\s*]*$/m.exec(value)?.[1];
    const next = mark && nodes.find((node) => node !== program && node.start >= end);
    if (next) for (const target of functionsOf(next)) marks.set(target, mark);
  }
  return applyEdits(text, directivesFor(marks));
}

/** esbuild puts a class's fields ahead of the directive, and takes it along with the body of an async function. These edits put it back. */
export function displacedDirectives(file: string, code: string): Edit[] {
  if (!/["']ng(?:No)?Inject/.test(code)) return [];
  const marks = new Map<FunctionNode, string>();
  walk(parse(file, code, 'js').program, (node, path) => {
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'Literal') return;
    const mark = node.expression.value;
    const [call, owner] = [path.at(-3), path.at(-2)];
    if ((mark !== 'ngInject' && mark !== 'ngNoInject') || !owner || !isFunction(owner)) return;
    const isLowered =
      call?.type === 'CallExpression' &&
      call.callee.type === 'Identifier' &&
      call.callee.name === '__async' &&
      owner.params.length === 0;
    const target = isLowered ? path.slice(0, -2).findLast(isFunction) : isDirective(node) ? undefined : owner;
    if (target) marks.set(target, mark);
  });
  return directivesFor(marks);
}

function directivesFor(marks: ReadonlyMap<FunctionNode, string>): Edit[] {
  return [...marks].flatMap(([{ body }, mark]): Edit[] => {
    if (!body) return [];
    if (body.type === 'BlockStatement') return [insertion(body.start + 1, `"${mark}";`)];
    return [insertion(body.start, `{"${mark}";return `), insertion(body.end, '}')];
  });
}

/** The functions that a comment ahead of a node is about. */
function functionsOf(node: Node | null | undefined): FunctionNode[] {
  if (!node) return [];
  if (isFunction(node)) return [node];
  if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression')
    return node.body.body.filter((member) => 'kind' in member && member.kind === 'constructor').flatMap(functionsOf);
  if (node.type === 'ObjectExpression') return node.properties.flatMap(functionsOf);
  if (node.type === 'VariableDeclaration') return functionsOf(node.declarations[0]);
  if (node.type === 'VariableDeclarator') return functionsOf(node.init);
  if (node.type === 'AssignmentExpression') return functionsOf(node.right);
  if (node.type === 'ReturnStatement') return functionsOf(node.argument);
  if (node.type === 'Property' || node.type === 'MethodDefinition' || node.type === 'PropertyDefinition')
    return functionsOf(node.value);
  if ('declaration' in node) return functionsOf(node.declaration);
  return 'expression' in node && typeof node.expression === 'object' ? functionsOf(node.expression) : [];
}

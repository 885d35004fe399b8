// ng-annotate puts a class or an arrow function into a list with its services, where code can no longer call or extend
// it. esbuild prints a declared class as such an expression too. So these get `$inject` and stay what they are.
import type { Node } from 'oxc-parser';
import { type Edit, insertion } from '../../text/comments.js';
import { parse, walk } from '../syntax.js';

const VALUES = new Set(['ClassExpression', 'ArrowFunctionExpression', 'FunctionExpression']);
const LISTS = new Set(['Program', 'BlockStatement', 'StaticBlock', 'SwitchCase']);

/** Takes ng-annotate's edits, in which a list is `["a", ` ahead of a value and `]` behind it. */
export function keepingValues(file: string, code: string, edits: readonly Edit[]): Edit[] {
  const inserts = edits.filter(({ start, end }) => start === end);
  const opening = new Map(inserts.filter(({ text }) => text.startsWith('[')).map((edit) => [edit.start, edit]));
  if (opening.size === 0) return [...edits];
  const closing = new Map<number, Edit[]>();
  for (const edit of inserts)
    if (edit.text === ']') closing.set(edit.start, [...(closing.get(edit.start) ?? []), edit]);
  const replaced = new Map<Edit, Edit | undefined>();
  const statements: Edit[] = [];
  walk(parse(file, code, 'js').program, (node, path) => {
    const open = VALUES.has(node.type) ? opening.get(node.start) : undefined;
    // Of values that end together, the outer one comes first and closes last.
    const close = open && closing.get(node.end)?.pop();
    if (!open || !close) return;
    const services = `${open.text.slice(0, open.text.lastIndexOf(','))}]`;
    const [parent, declaration, block] = path.filter(({ type }) => type !== 'ParenthesizedExpression').toReversed();
    const name = variableOf(parent);
    const wrap = (before: string, after: string): unknown =>
      replaced.set(open, insertion(node.start, before)).set(close, insertion(node.end, after));
    if (name && parent?.type === 'AssignmentExpression')
      wrap(`(${name} = `, `, ${name}.$inject = ${services}, ${name})`);
    else if (name && declaration && LISTS.has(block?.type ?? '')) {
      replaced.set(open, undefined).set(close, undefined);
      statements.push(insertion(declaration.end, `;${name}.$inject = ${services};`));
    } else if (node.type === 'ClassExpression') wrap(`(function (c) { return c.$inject = ${services}, c })(`, ')');
  });
  return [...edits.flatMap((edit) => (replaced.has(edit) ? (replaced.get(edit) ?? []) : edit)), ...statements];
}

/** The variable that a node gives its value to. */
function variableOf(node: Node | undefined): string | undefined {
  const isAssignment = node?.type === 'AssignmentExpression' && node.operator === '=';
  const target = node?.type === 'VariableDeclarator' ? node.id : isAssignment ? node.left : undefined;
  return target?.type === 'Identifier' ? target.name : undefined;
}

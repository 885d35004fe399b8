// Makes top-level statements fit to run inside a function, while what they declare stays global.
import type MagicString from 'magic-string';
import type { Node, Program } from 'oxc-parser';
import { isFunction } from '../analysis/finder.js';
import { bindingsOf, isLexical, isVar, nestedStatements, walk } from '../syntax.js';

/** Replaces each `var` by the assignments that it makes. */
export function assignVars(text: MagicString, program: Program): void {
  for (const [node, parent] of nestedStatements(program)) {
    if (!isVar(node)) continue;
    const keywordEnd = node.start + node.kind.length;
    const last = node.declarations.at(-1);
    if ('left' in parent && parent.left === node) {
      const isName = last?.id.type === 'Identifier';
      text.update(node.start, keywordEnd, isName ? '(' : ' ').appendLeft(node.end, isName ? ')' : '');
    } else {
      const end = last?.end ?? node.end;
      const needsEnd = end === node.end && !(parent.type === 'ForStatement' && parent.init === node);
      text.update(node.start, keywordEnd, 'void (').appendLeft(end, needsEnd ? ');' : ')');
    }
  }
}

const NEXT = '}, function () {';

/**
 * A global `let`, `const` or `class` can only be declared at the top level. So the code is cut into a list of
 * functions, each of which ends with one such declaration and returns its value. This returns the top-level
 * statements that call them in turn, through `call`, and declare the names.
 */
export function cutAtLexicals(
  text: MagicString,
  program: Program,
  isOwn: (name: string) => boolean,
  call: string,
): string {
  let outside = '';
  for (const statement of program.body.filter(isLexical)) {
    const isList = statement.type === 'VariableDeclaration';
    const keyword = isList ? statement.kind : 'let';
    const parts: Node[] = isList ? statement.declarations : [statement];
    if (isList) text.update(statement.start, statement.start + keyword.length, ';');
    for (const [index, part] of parts.entries()) {
      const all = bindingsOf(part.type === 'VariableDeclarator' ? part.id : part).map(({ name }) => name);
      const names = all.filter(isOwn);
      const [only] = names.length === 1 ? names : [];
      // The comma between two declarators becomes the one between two functions.
      const [open, close] = [index > 0 ? 'function () {' : '', index < parts.length - 1 ? '}' : NEXT];
      if (names.length < all.length || (isList && keyword === 'let' && mayCapture(text.original, part, names))) {
        text
          .prependRight(part.start, `${open}${NEXT} void (${isList ? '' : `${all[0]} = `}`)
          .appendLeft(part.end, `); ${close}`);
        outside += `${call};${names.length > 0 ? ` let ${names.join(', ')};` : ''} ${call};\n`;
      } else {
        text.prependRight(part.start, `${open} { ${isList ? `${keyword} ` : ''}`);
        text.appendLeft(part.end, `; return ${only ?? `[${names.join(', ')}]`}; } ${close}`);
        const pattern = `{ ${names.map((name, at) => `${at}: ${name}`).join(', ')} }`;
        outside += `${keyword} ${only ?? pattern} = ${call}${only ? '' : ' || {}'};\n`;
      }
    }
  }
  return `${outside}${call};\n`;
}

/** A function in the initializer of a `let` must see the global, which others can change, and not a copy. */
function mayCapture(text: string, declarator: Node, names: readonly string[]): boolean {
  let found = false;
  walk(declarator, (node) => {
    if (!found && (isFunction(node) || node.type === 'ClassBody'))
      found = names.some((name) => text.slice(node.start, node.end).includes(name));
  });
  return found;
}

// Finds where shortening local names would show.
import type { Node } from 'oxc-parser';
import { bindingsOf, isUseStrict, isVar, nestedStatements } from '../syntax.js';
import { boundName, type Finder, FUNCTIONS, isFunction, nameOf, parentOf, unwrapped } from './finder.js';

export interface Renaming {
  /** The code has a construct whose scopes the minimizer gets wrong, so nothing is renamed or rewritten. */
  readonly isUnsafe: boolean;
  readonly hasBlockFunctions: boolean;
  readonly names: readonly string[];
}

export function renamingFinder(): Finder<Renaming> {
  const names = new Set<string>();
  const functions = new Map<string, string[]>();
  const read = new Set<string>();
  let [isUnsafe, hasBlockFunctions] = [false, false];
  const isStrict = (node: Node): boolean =>
    node.type === 'ClassBody' ||
    ((node.type === 'Program' || node.type === 'BlockStatement') && node.body.some(isUseStrict));

  return {
    clue: /\bwith\s*[(/<]|\bcatch\s*(?:[/<]|\(\s*[^\w$\s])|\beval\s*[(/)]|\.\s*name\b/,
    types: [...FUNCTIONS, 'ClassExpression', 'WithStatement', 'CatchClause', 'CallExpression', 'MemberExpression'],
    visit(node, path) {
      if (node.type === 'WithStatement') isUnsafe = true;
      else if (node.type === 'CatchClause') {
        const { param } = node;
        isUnsafe ||= param !== null && param.type !== 'Identifier';
        // A `var` of the parameter's name would be renamed along with it, whatever else has the new name further out.
        for (const [statement] of nestedStatements(node.body))
          for (const { name } of isVar(statement) ? bindingsOf(statement) : [])
            if (name === nameOf(param)) names.add(name);
      }
      // The minimizer keeps the variables that a direct eval can reach, but not the private names.
      else if (node.type === 'CallExpression' && nameOf(node.callee) === 'eval')
        isUnsafe ||= path.some(hasPrivateNames);
      else if (node.type === 'MemberExpression' && nameOf(node) === 'name') {
        const object = unwrapped(node.object);
        if (isFunction(object) && object.id) names.add(object.id.name);
        else if (object.type === 'Identifier' || nameOf(object) === 'constructor') read.add(nameOf(object) ?? '');
      } else if (isFunction(node) || node.type === 'ClassExpression') {
        const bound = boundName(node, parentOf(path));
        const own = bindingsOf(node.id).map(({ name }) => name);
        if (bound)
          functions.set(bound, [...new Set([...(functions.get(bound) ?? []), ...(own.length > 0 ? own : [bound])])]);
        // What is made outside every function is the page's to see, with its name.
        if (!path.some(isFunction)) for (const name of own) names.add(name);
        // In sloppy code a function in a block shares a variable with others of its name, and would be renamed apart.
        if (node.type === 'FunctionDeclaration' && isInBlock(path) && !path.some(isStrict)) {
          hasBlockFunctions = true;
          for (const name of own) names.add(name);
        }
      }
    },
    result() {
      const constructors = read.has('constructor') ? [...functions.keys()].filter((name) => /^\p{Lu}/u.test(name)) : [];
      const seen = [...read, ...constructors].flatMap((name) => functions.get(name) ?? []);
      return { isUnsafe, hasBlockFunctions, names: [...names, ...seen] };
    },
  };
}

function hasPrivateNames(node: Node): boolean {
  return (
    node.type === 'ClassBody' && node.body.some((member) => 'key' in member && member.key.type === 'PrivateIdentifier')
  );
}

function isInBlock(path: readonly Node[]): boolean {
  const index = path.findLastIndex(({ type }) => type !== 'LabeledStatement');
  return index > 0 && !isFunction(path[index - 1]);
}

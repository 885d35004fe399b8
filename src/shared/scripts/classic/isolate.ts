// Rewrites a script so that it acts in the middle of a bundle as it does in a tag of its own.
import type MagicString from 'magic-string';
import type { Node, Program } from 'oxc-parser';
import type { Draft } from '../../text/draft.js';
import { step } from '../../cache/way.js';
import type { ScriptStep } from '../script.js';
import { bindingsOf, childrenOf, isDirective, isLexical, isVar, nestedStatements, parseOrFail } from '../syntax.js';
import { declarationsOf, namesIn } from './declarations.js';
import { isWindowAccessor } from './window-names.js';

interface Isolation {
  /** A directive holds for a whole bundle or not at all, so strict code moves into strict functions. */
  readonly strict: boolean;
  /** Functions that must take their name when this file starts, not when the bundle does. */
  readonly late: readonly string[];
  /** Top-level names that a compiler added, which must not become globals. */
  readonly helpers: readonly string[];
  /** esbuild turns a function in a block into two variables, and for ES5 both would be globals. */
  readonly blockFunctions: boolean;
}

const CLOSE = '\n}).call(this);';

export const isolate: ScriptStep = step(
  ({ alone, late = [], minimize, ceiling }) => ({ alone, late, blockFunctions: minimize && ceiling === 'es5' }),
  (script, { alone, ...settings }) => {
    const { file, draft, declares, helpers } = script;
    const strict = declares?.strict === true && (!alone || helpers.length > 0);
    return { ...script, draft: isolateDraft(file, draft, { ...settings, strict, helpers }) };
  },
);

function isolateDraft(file: string, draft: Draft, isolation: Isolation): Draft {
  const wraps = isolation.strict || isolation.helpers.length > 0;
  if (!wraps && isolation.late.length === 0 && !isolation.blockFunctions) return draft;
  const { program } = parseOrFail(file, draft.code, 'js');
  return draft.rewrite((text) => {
    if (wraps) return wrap(text, program, isolation);
    if (isolation.blockFunctions) assignBlockFunctions(text, program, 'var ');
    return void assignFunctionsFirst(text, program.body, (name) => isolation.late.includes(name), 'var ');
  });
}

/** Turns function declarations into assignments that run before all other statements. Returns those others. */
function assignFunctionsFirst(
  text: MagicString,
  body: readonly Node[],
  chosen: (name: string) => boolean,
  prefix = '',
): Node[] {
  const others: Node[] = [];
  for (const node of body) {
    const id = node.type === 'FunctionDeclaration' ? node.id : undefined;
    if (!id || !chosen(id.name)) {
      if (!isDirective(node)) others.push(node);
      continue;
    }
    // Without its own name, the function sees the global of that name, as a declared one does.
    text.remove(id.start, id.end).prependRight(node.start, `${prefix}${id.name} = `).appendLeft(node.end, ';\n');
    if (others[0]) text.appendLeft(node.start, ';').move(node.start, node.end, others[0].start);
  }
  return others;
}

/** In sloppy code a function in a block is a global too. As an assignment it stays one wherever the block goes. */
function assignBlockFunctions(text: MagicString, program: Program, prefix = ''): void {
  const { strict, vars, functions } = declarationsOf(program);
  const globals = new Set(strict ? [] : [...vars, ...functions]);
  const found = [...nestedStatements(program)].filter(
    ([node, parent]) => parent !== program && node.type === 'FunctionDeclaration' && !node.async && !node.generator,
  );
  for (const parent of new Set(found.map(([, each]) => each))) {
    const body =
      parent.type === 'BlockStatement'
        ? parent.body
        : parent.type === 'SwitchCase'
          ? parent.consequent
          : found.flatMap(([node, each]) => (each === parent ? node : []));
    assignFunctionsFirst(text, body, (name) => globals.has(name), prefix);
  }
}

/** Runs the code inside functions, while its declarations stay global. */
function wrap(text: MagicString, program: Program, { strict, late, helpers }: Isolation): void {
  const declared = declarationsOf(program);
  const isOwn = (name: string): boolean => !helpers.includes(name);
  // Helpers need one function around everything, so lexical names are then declared ahead of it.
  const single = helpers.length > 0;
  const open = `;(function () {${strict ? '"use strict";' : ''}`;
  const stubs = declared.functions.filter((name) => isWindowAccessor(name) && !late.includes(name));
  const declare = (keyword: string, names: readonly string[]): string =>
    names.length > 0 ? `${keyword} ${names.join(', ')};` : '';

  const hidden = namesIn(declared).filter((name) => !isOwn(name) && !declared.functions.includes(name));
  const header = [
    ...stubs.map((name) => `function ${name}() {}`),
    declare(
      'var',
      [...declared.vars, ...declared.functions].filter((name) => isOwn(name) && !stubs.includes(name)),
    ),
    declare('let', single ? declared.lexicals.filter(isOwn) : []),
    open,
    declare('var', hidden),
  ];
  text.appendLeft(program.body[0]?.start ?? 0, header.join(''));
  for (const node of program.body) if (isDirective(node)) text.remove(node.start, node.end);

  for (const [node, parent] of nestedStatements(program)) {
    if (isVar(node) || (single && parent === program && isLexical(node))) assignInPlace(text, node, parent);
  }
  assignBlockFunctions(text, program);

  let isOpen = true;
  for (const node of assignFunctionsFirst(text, program.body, isOwn)) {
    const outside = !single && isLexical(node);
    if (outside && node.type === 'VariableDeclaration')
      for (const declarator of node.declarations) makeStrict(text, declarator);
    if (outside === isOpen) text.prependRight(node.start, isOpen ? CLOSE : open);
    isOpen = !outside;
  }
  if (isOpen) text.append(CLOSE);
}

/** Replaces a declaration by the assignments that it makes. */
function assignInPlace(text: MagicString, node: Node, parent: Node): void {
  if (node.type === 'ClassDeclaration') text.prependRight(node.start, `${node.id?.name} = `).appendLeft(node.end, ';');
  if (node.type !== 'VariableDeclaration') return;
  const keywordEnd = node.start + node.kind.length;
  const end = node.declarations.at(-1)?.end ?? node.end;
  if ('left' in parent && parent.left === node) text.remove(node.start, keywordEnd);
  else {
    const needsEnd = end === node.end && !(parent.type === 'ForStatement' && parent.init === node);
    text.update(node.start, keywordEnd, 'void (').appendLeft(end, needsEnd ? ');' : ')');
  }
}

/** Makes each expression in a `let` or `const` declarator strict on its own. */
function makeStrict(text: MagicString, node: Node): void {
  const value =
    node.type === 'VariableDeclarator' ? node.init : node.type === 'AssignmentPattern' ? node.right : undefined;
  const key = node.type === 'Property' && node.computed ? node.key : undefined;
  for (const child of childrenOf(node)) {
    if (child !== value && child !== key) makeStrict(text, child);
    else if (child.type !== 'Literal' && child.type !== 'ClassExpression') {
      const target =
        node.type === 'VariableDeclarator' ? node.id : node.type === 'AssignmentPattern' ? node.left : null;
      // A function takes its name from the property, as it would from the variable.
      const name = target?.type === 'Identifier' && isFunction(child) ? bindingsOf(target)[0]?.name : undefined;
      text.prependRight(child.start, `(function () {"use strict"; return ${name ? `{${name}: ` : '('}`);
      text.appendLeft(child.end, `${name ? `}.${name}` : ')'};}).call(this)`);
    }
  }
}

function isFunction(node: Node): boolean {
  return node.type === 'ParenthesizedExpression'
    ? isFunction(node.expression)
    : /^(?:(?:Arrow)?Function|Class)Expression$/.test(node.type);
}

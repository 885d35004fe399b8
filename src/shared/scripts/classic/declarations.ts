import type { Program } from 'oxc-parser';
import { leadingComments } from '../../text/comments.js';
import { bindingsOf, isLexical, isUseStrict, isVar, nestedStatements, parseOrFail } from '../syntax.js';
import { isValidScript } from '../../text/valid-script.js';
import { probeGlobals } from './probe.js';

/** The page globals that a classic script declares. */
export interface Declarations {
  readonly strict: boolean;
  readonly vars: readonly string[];
  readonly functions: readonly string[];
  /** `let`, `const` and `class` names. */
  readonly lexicals: readonly string[];
}

export function mayBeStrict(code: string): boolean {
  return /^\s*["']/.test(code.slice(leadingComments(code).at(-1)?.end ?? 0));
}

/** Returns nothing for an ES module. Throws a located error for bad syntax. */
export function analyze(file: string, code: string): Declarations | undefined {
  const probed = mayBeStrict(code) ? undefined : probeGlobals(code);
  if (probed) return { strict: false, lexicals: [], ...probed };
  // oxc takes some legal redeclarations for errors, so V8 has the first word.
  const parsed = parseOrFail(file, code, 'js', !isValidScript(code));
  return parsed.module.hasModuleSyntax ? undefined : declarationsOf(parsed.program);
}

export function declarationsOf(program: Program): Declarations {
  const strict = program.body.some(isUseStrict);
  const vars = new Set<string>();
  const functions = new Set<string>();
  const lexicals = new Set<string>();
  for (const [node, parent] of nestedStatements(program)) {
    let group = isVar(node) ? vars : undefined;
    if (parent === program) group ??= isLexical(node) ? lexicals : functions;
    // In sloppy code a plain function in a block is a `var` too.
    else if (!strict && node.type === 'FunctionDeclaration' && !node.async && !node.generator) group = vars;
    for (const { name } of bindingsOf(node)) group?.add(name);
  }
  return {
    strict,
    vars: [...vars].filter((name) => !functions.has(name)),
    functions: [...functions],
    lexicals: [...lexicals],
  };
}

export function namesIn({ vars, functions, lexicals }: Declarations): string[] {
  return [...vars, ...functions, ...lexicals];
}

/** Where a script declares a global. */
export function declarationOffset(program: Program, name: string): number {
  const declarations = [...nestedStatements(program)].filter(
    ([node, parent]) => parent === program || !isLexical(node),
  );
  return declarations.flatMap(([node]) => bindingsOf(node)).find((binding) => binding.name === name)?.start ?? 0;
}

export interface Assignments {
  /** Names that may be assigned as variables. */
  readonly bare: ReadonlySet<string>;
  /** Names that may be assigned as properties, and so perhaps on the window. */
  readonly members: ReadonlySet<string>;
}

/** Every word before an `=`. Strings and comments add words, which only makes its users more careful. */
export function assignmentsIn(code: string): Assignments {
  const bare = new Set<string>();
  const members = new Set<string>();
  for (const [, dot, name = '', bracket] of code.matchAll(
    /=(?![=>])(?<=(\.?)([\w$\u00c0-\uffff]+)(["']\])?\s*(?:\|\||\?\?|&&)?=)/g,
  )) {
    (dot || bracket ? members : bare).add(name);
  }
  return { bare, members };
}

export function listOf({ bare, members }: Assignments): string {
  return [...new Set([...bare, ...members])].join(' ');
}

export function membersIn(code: string): string {
  return [...assignmentsIn(code).members].join(' ');
}

import type { Node, Program } from 'oxc-parser';
import { bindingsOf, childrenOf, isLexical, isUseStrict, isVar, nestedStatements } from '../syntax.js';

/** The page globals that a classic script declares. */
export interface Declarations {
  readonly strict: boolean;
  readonly vars: readonly string[];
  readonly functions: readonly string[];
  /** `let`, `const` and `class` names. */
  readonly lexicals: readonly string[];
}

export type FunctionDeclaration = Extract<
  Node,
  { generator: boolean; declare?: boolean; id: unknown; body: unknown }
> & {
  readonly type: 'FunctionDeclaration';
};

export function declarationsOf(program: Program): Declarations {
  const strict = program.body.some(isUseStrict);
  const names = (nodes: readonly Node[]): string[] => [...new Set(nodes.flatMap(bindingsOf).map(({ name }) => name))];
  const functions = names(program.body.flatMap((node) => functionIn(node) ?? []));
  const declared = new Set(functions);
  const vars = [...nestedStatements(program)].flatMap(([node]) => (isVar(node) ? node : []));
  return {
    strict,
    vars: names([...vars, ...(strict ? [] : globalBlockFunctions(program))]).filter((name) => !declared.has(name)),
    functions,
    lexicals: names(program.body.filter(isLexical)),
  };
}

/** The function that a statement declares, also behind labels. */
export function functionIn(node: Node): FunctionDeclaration | undefined {
  if (node.type === 'LabeledStatement') return functionIn(node.body);
  return isFunctionDeclaration(node) ? node : undefined;
}

function isFunctionDeclaration(node: Node): node is FunctionDeclaration {
  return node.type === 'FunctionDeclaration';
}

/** In sloppy code a plain function in a block is a `var` too, unless a lexical name around it is in the way. */
export function globalBlockFunctions(program: Program): FunctionDeclaration[] {
  const found: FunctionDeclaration[] = [];
  const visit = (parent: Node, around: ReadonlySet<string>): void => {
    const children = parent.type === 'SwitchStatement' ? parent.cases.flatMap(childrenOf) : childrenOf(parent);
    const functions = parent === program ? [] : children.flatMap((node) => functionIn(node) ?? []);
    found.push(...functions.filter(({ async, generator, id }) => !async && !generator && !around.has(id?.name ?? '')));
    const caught = parent.type === 'CatchClause' && parent.param?.type !== 'Identifier' ? [parent.param] : [];
    const own = [...children.filter(isLexical), ...caught, ...(parent.type === 'IfStatement' ? [] : functions)];
    const inner = own.length > 0 ? new Set([...around, ...own.flatMap(bindingsOf).map(({ name }) => name)]) : around;
    for (const child of children)
      if (!functionIn(child) && (child.type.endsWith('Statement') || child.type === 'CatchClause')) visit(child, inner);
  };
  visit(program, new Set());
  return found;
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

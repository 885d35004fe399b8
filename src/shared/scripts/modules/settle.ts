// Edits the frame that esbuild puts around the modules of a chain.
import type { Node } from 'oxc-parser';
import type { Edit } from '../../text/comments.js';
import { bindingsOf, isUseStrict, parse } from '../syntax.js';
import type { Printed } from '../typescript/mend.js';
import { commentsOnTop } from '../typescript/tree.js';
import type { LoadedModule } from './loader.js';

const DIRECTIVE = '"use strict";';

export function declaresStrict({ file, contents, language }: LoadedModule): boolean {
  if (!contents.includes('use strict')) return false;
  const parsed = parse(file, contents, language);
  const first = contents.slice(commentsOnTop(contents, parsed.comments).at(-1)?.end ?? 0).trimStart()[0];
  return (first === '"' || first === "'") && parsed.program.body.some(isUseStrict);
}

/** One directive serves a chain that is strict throughout. Beside a sloppy CommonJS module, each keeps its own. */
export function directiveEdits(output: Printed, strict: boolean): Edit[] {
  // esbuild puts the entry's directive ahead of all modules, where it would make the sloppy ones strict.
  const leading = output.code.startsWith(DIRECTIVE) ? [{ start: 0, end: DIRECTIVE.length }] : [];
  const inner =
    strict && output.code.includes(DIRECTIVE, 1)
      ? wrappersOf(output).flatMap(({ value }) => statementsOf(value).filter(isUseStrict))
      : [];
  return [...leading, ...inner].map(({ start, end }) => ({ start, end, text: '' }));
}

/** esbuild names modules by their real paths, which for a linked package differ between checkouts. */
export function pathEdits(output: Printed, names: ReadonlyMap<string, string>): Edit[] {
  if (names.size === 0) return [];
  const comments = output.parsed().comments.flatMap(({ type, value, start, end }) => {
    const name = type === 'Line' ? names.get(value.slice(1)) : undefined;
    return name === undefined ? [] : { start, end, text: `// ${name}` };
  });
  const keys = (output.code.includes('"../') ? wrappersOf(output) : []).flatMap(({ key }) => {
    const name = key.type === 'Literal' ? names.get(String(key.value)) : undefined;
    return name === undefined ? [] : { start: key.start, end: key.end, text: JSON.stringify(name) };
  });
  return [...comments, ...keys];
}

export function hasHelper(output: Printed, helper: string): boolean {
  return (
    output.code.includes(helper) &&
    topLevelOf(output).some((node) => bindingsOf(node).some(({ name }) => name === helper))
  );
}

function statementsOf(node: Node): Node[] {
  const isFunction = node.type === 'FunctionExpression' || node.type === 'ArrowFunctionExpression';
  return isFunction && node.body?.type === 'BlockStatement' ? node.body.body : [];
}

/** The statements of the function that holds the whole chain. */
function topLevelOf({ parsed }: Printed): Node[] {
  return parsed().program.body.flatMap((node) => {
    if (node.type !== 'ExpressionStatement' || node.expression.type !== 'CallExpression') return [];
    const { callee } = node.expression;
    return statementsOf(callee.type === 'ParenthesizedExpression' ? callee.expression : callee);
  });
}

/** The modules that run on demand, each printed as `var require_x = __commonJS({ "x.js"() { … } })`. */
function wrappersOf(output: Printed): (Node & { type: 'Property' })[] {
  return topLevelOf(output)
    .flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .flatMap(({ init }) => {
      if (init?.type !== 'CallExpression' || init.callee.type !== 'Identifier') return [];
      const [table] = /^__(?:commonJS|esm)\d*$/.test(init.callee.name) ? init.arguments : [];
      return table?.type === 'ObjectExpression' ? table.properties.filter((each) => each.type === 'Property') : [];
    });
}

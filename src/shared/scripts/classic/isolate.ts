// Rewrites a script so that it acts in the middle of a bundle as it does in a tag of its own.
import type MagicString from 'magic-string';
import type { Node, Program, Span } from 'oxc-parser';
import { step } from '../../cache/way.js';
import { outlineOf } from '../outline.js';
import type { Hoisting, ScriptStep } from '../script.js';
import { isDirective, withoutHashbang } from '../syntax.js';
import { assignVars, cutAtLexicals } from './closure.js';
import { declarationsOf, type FunctionDeclaration, functionIn, namesIn } from './declarations.js';
import { assignBlockFunctions, assignFunction, hasPlainParameters, nameOfFunction, putInMaker } from './functions.js';
import { REPORT, stashFor } from './stash.js';

interface Isolation {
  /** A directive holds for a whole bundle or not at all, so strict code moves into strict functions. */
  readonly strict: boolean;
  /** Top-level names that a compiler added, which must not become globals. */
  readonly helpers: readonly string[];
  /** Functions that an earlier file declares too. They take their name when this file starts, and not before. */
  readonly late: readonly string[];
  readonly catches: boolean;
  /** No bundle is around the script to call its makers. */
  readonly alone: boolean;
  readonly stash: string;
}

const CATCH = `} catch (error) { ${REPORT} }`;

export const isolate: ScriptStep = step(
  ({ alone, late = [], isolateErrors }) => ({ alone, late, catches: isolateErrors && !alone }),
  (script, { alone, late, catches }, reader) => {
    const { helpers, facts } = script;
    const { declares } = facts;
    const draft = alone ? script.draft : script.draft.withCode(withoutHashbang(script.draft.code));
    if (!declares)
      return catches ? { ...script, draft: draft.rewrite((text) => text.prepend('try {').append(CATCH)) } : script;
    const strict = declares.strict && (!alone || helpers.length > 0);
    let hoisting: Hoisting = { hoisted: declares.functions, makers: [], unready: [] };
    if (!strict && !catches && helpers.length + late.length === 0)
      return { ...script, draft, facts: { ...facts, hoisting } };
    const { program } = outlineOf(draft.code);
    const isolation = { strict, helpers, late, catches, alone, stash: stashFor(reader.name(script.file)) };
    const rewritten = draft
      .withCode(`${draft.code}\n\n`)
      .rewrite((text) => void (hoisting = rewrite(text, program, isolation)));
    return { ...script, draft: rewritten, isWrapped: true, facts: { ...facts, hoisting } };
  },
);

/**
 * The result is: hoisted functions, an opening, the other functions as assignments, the other statements, a closing.
 * The text must end in two spare line breaks.
 */
function rewrite(text: MagicString, program: Program, isolation: Isolation): Hoisting {
  const { strict, helpers, late, catches, alone, stash } = isolation;
  const declared = declarationsOf(program);
  const isOwn = (name: string): boolean => !helpers.includes(name);
  const cuts = declared.lexicals.length > 0;
  const wraps = strict || helpers.length > 0 || (catches && cuts);
  const all = program.body.flatMap((node) => functionIn(node) ?? []);
  const isBound = (node: FunctionDeclaration): boolean =>
    helpers.some((name) => text.original.slice(node.start, node.end).includes(name)) ||
    (strict &&
      !hasPlainParameters(node) &&
      (alone || all.some((other) => other !== node && other.id?.name === node.id?.name)));
  const assigned = new Set([...late, ...all.filter(isBound).map(nameOfFunction)]);

  const hoisted: Node[] = [];
  const inner: Node[] = [];
  const makers: string[] = [];
  for (const statement of program.body) {
    const node = functionIn(statement);
    if (!node) continue;
    const name = nameOfFunction(node);
    if (statement !== node) text.remove(statement.start, node.start);
    (assigned.has(name) ? inner : hoisted).push(statement);
    if (assigned.has(name)) {
      if (isOwn(name)) assignFunction(text, node);
    } else if (strict && !hasPlainParameters(node)) {
      putInMaker(text, node);
      makers.push(name);
    } else if (strict && node.body) text.appendLeft(node.body.start + 1, '"use strict";');
  }
  for (const node of program.body) if (isDirective(node)) text.update(node.start, node.end, ';');

  const unready = [...assigned].filter((name) => isOwn(name) && !late.includes(name));
  // Only a declaration replaces an accessor of the window, such as `name`.
  let opening = unready
    .map((name) => `function ${name}() { throw new ReferenceError("${name} is not defined"); }`)
    .join('');
  let [body, closing] = ['', ''];
  if (wraps) {
    const list = (names: readonly string[]): string => (names.length > 0 ? `var ${names.join(', ')};` : '');
    const hidden = namesIn(declared).filter((name) => !isOwn(name) && !declared.functions.includes(name));
    assignVars(text, program);
    if (!declared.strict) assignBlockFunctions(text, program);
    opening += `;${list(declared.vars.filter(isOwn))}${cuts ? `${stash} = (${runner(catches)})(this, ` : catches ? 'try {' : ''}`;
    opening += `(function () {${strict ? '"use strict";' : ''}${list(hidden)}`;
    if (cuts) {
      body = 'return [function () {';
      closing = `}]; }).call(this));\n${cutAtLexicals(text, program, isOwn, `${stash}()`)}delete ${stash};`;
    } else closing = `}).call(this);${catches ? CATCH : ''}`;
  } else if (catches) [body, closing] = ['try {', CATCH];

  arrange(text, program, new Set(hoisted), new Set(inner), { opening, body, closing });
  return { hoisted: declared.functions.filter((name) => !assigned.has(name)), makers, unready };
}

/** The hoisted functions stay, and all else moves behind them. A statement takes the comments before it along. */
function arrange(
  text: MagicString,
  { body: statements }: Program,
  hoisted: ReadonlySet<Node>,
  inner: ReadonlySet<Node>,
  { opening, body, closing }: Record<'opening' | 'body' | 'closing', string>,
): void {
  const { length } = text.original;
  const assignments: Span[] = [];
  const runs: Span[] = [];
  let start = statements[0]?.start ?? 0;
  for (const statement of [...statements, undefined]) {
    const end = statement?.end ?? length - 1;
    const run = runs.at(-1);
    if (statement && inner.has(statement)) assignments.push({ start, end });
    else if (!statement || !hoisted.has(statement)) {
      if (run?.end === start) run.end = end;
      else runs.push({ start, end });
    }
    start = end;
  }
  text.prependRight(runs[0]?.start ?? 0, body).prependRight((assignments[0] ?? runs[0])?.start ?? 0, opening);
  for (const span of [...assignments, ...runs]) text.move(span.start, span.end, length);
  for (const { end } of runs.slice(0, -1)) text.appendLeft(end, ';');
  text.append(closing);
}

/** A function that runs the next part of a script each time that it is called. */
function runner(catches: boolean): string {
  const run = 'return parts.shift().call(page);';
  const guarded = `if (parts) try { ${run} } catch (error) { parts = null; ${REPORT} }`;
  return `function (page, parts) { return function () { ${catches ? guarded : run} }; }`;
}

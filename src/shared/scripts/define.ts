// `define` and `drop` for a classic script. esbuild does them for chains, but would print the whole file anew.
import type { Node } from 'oxc-parser';
import { nameHash } from '../base/hash.js';
import { step } from '../cache/way.js';
import { isDottedName } from '../config/step-keys.js';
import { type Edit, insertion } from '../text/comments.js';
import { stringOf } from './analysis/finder.js';
import { unitEscapes } from './escape.js';
import { isGlobal } from './scopes.js';
import type { ScriptStep } from './script.js';
import { isDirective, scriptTree, walk, withoutHashbang } from './syntax.js';

type Path = readonly Node[];

interface Access {
  readonly node: Node;
  readonly name: string;
  /** Where its parent is in the path. */
  readonly at: number;
}

export const defineAndDrop: ScriptStep = step(
  ({ define, drop }) => (define || drop) && { define: define ?? {}, drop: drop ?? [] },
  (script, { define, drop }, reader) => {
    const code = withoutHashbang(script.draft.code);
    const roots = new Set([...Object.keys(define).map((name) => name.replace(/\..*/, '')), ...drop]);
    if (![...roots].some((name) => code.includes(name))) return script;
    const { program, comments } = scriptTree(code);
    const values = new Map(Object.entries(define).map(([name, value]) => [name, unitEscapes(value.trim())]));
    /** An object is made once, as in esbuild, so that all its uses see the same one. */
    const objects = new Map<string, string>();
    const valueOf = (name: string): string | undefined => {
      const value = values.get(name);
      if (value === undefined || !/^[[{]/.test(value)) return value;
      const helper = `define_${nameHash(`${reader.name(script.file)} ${name}`).replaceAll(/\W/g, '_')}`;
      objects.set(helper, value);
      return helper;
    };
    const found: Edit[] = [];
    walk(program, (node, path) => {
      if (node.type === 'DebuggerStatement' && drop.includes('debugger')) found.push(replacing(node, ';'));
      if (node.type !== 'Identifier' || !roots.has(node.name) || !isGlobal(node, path)) return;
      const edit =
        defined(node, path, valueOf) ??
        (node.name === 'console' && drop.includes('console') ? dropped(node, path) : undefined);
      if (edit) found.push(edit);
    });
    const kept = comments.filter(({ type, value }) => type === 'Block' && /^!|@license|@preserve/.test(value));
    const keptIn = (span: Edit): string =>
      kept.map((each) => (span.start <= each.start && each.end <= span.end ? `/*${each.value}*/` : '')).join('');
    let end = 0;
    const edits = found
      .toSorted((a, b) => a.start - b.start || b.end - a.end)
      .filter((edit) => edit.start >= end && (end = edit.end) > 0)
      .map((edit) => ({ ...edit, text: edit.text + keptIn(edit) }));
    const top = program.body.find((node) => !isDirective(node))?.start ?? 0;
    const prelude = [...objects].map(([name, value]) => `var ${name} = ${value}; `).join('');
    return {
      ...script,
      draft: script.draft.edit(prelude ? [insertion(top, prelude), ...edits] : edits),
      helpers: [...script.helpers, ...objects.keys()],
    };
  },
);

function replacing({ start, end }: Node, text: string): Edit {
  return { start, end, text };
}

/** An identifier and the property accesses on it, innermost first. */
function accessesOf(node: Node & { type: 'Identifier' }, path: Path): Access[] {
  const accesses: Access[] = [{ node, name: node.name, at: path.length - 1 }];
  for (const { node: inner, name, at } of accesses) {
    const outer = path[at];
    if (outer?.type === 'ParenthesizedExpression') accesses.push({ node: outer, name, at: at - 1 });
    if (outer?.type !== 'MemberExpression' || outer.object !== inner) continue;
    const { computed, property } = outer;
    const key = computed ? stringOf(property) : property.type === 'Identifier' ? property.name : undefined;
    accesses.push({ node: outer, name: `${name}.${key === undefined || key.includes('.') ? '' : key}`, at: at - 1 });
  }
  return accesses;
}

function defined(
  root: Node & { type: 'Identifier' },
  path: Path,
  valueOf: (name: string) => string | undefined,
): Edit | undefined {
  for (const { node, name, at } of accessesOf(root, path).toReversed()) {
    const value = valueOf(name);
    if (value === undefined) continue;
    const isName = isDottedName(value) && !/^(?:true|false|null|this|undefined)$/.test(value);
    if (!isName && isWritten(node, path, at)) return undefined;
    const parent = path[at];
    if (parent?.type === 'Property' && parent.shorthand) return replacing(node, `${name}: ${value}`);
    if (parent?.type === 'AssignmentPattern' && parent.left === node && path[at - 1]?.start === node.start) {
      const property = path[at - 1];
      if (property?.type === 'Property') return replacing(node, `${name}: ${value}`);
    }
    const needsParentheses = value.startsWith('-') || (/^\d/.test(value) && parent?.type === 'MemberExpression');
    const spaced = node.type === 'ParenthesizedExpression' ? ` ${value} ` : value;
    // A string on its own could be taken for a directive.
    return needsParentheses || parent?.type === 'ExpressionStatement'
      ? inParentheses(node, path, value)
      : replacing(node, spaced);
  }
  return undefined;
}

function isWritten(node: Node, path: Path, at: number): boolean {
  const parent = path[at];
  if (!parent) return false;
  if (parent.type === 'Property') return parent.value === node && path[at - 1]?.type === 'ObjectPattern';
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (/^(?:UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type)) return true;
  return /^(?:Assignment|For)/.test(parent.type) && 'left' in parent && parent.left === node;
}

function dropped(root: Node & { type: 'Identifier' }, path: Path): Edit | undefined {
  const accesses = accessesOf(root, path);
  const { node, name = '', at = -1 } = accesses.at(-1) ?? {};
  const call = path[at];
  const depth = name.split('.').length;
  if (call?.type !== 'CallExpression' || call.callee !== node || depth < 2) return undefined;
  // What `console.log.bind(console)` gives is called later.
  const method = accesses.find((each) => each.name.includes('.'))?.node;
  if (method && depth > 2 && !(depth === 3 && /\.(?:call|apply)$/.test(name)))
    return inParentheses(method, path, 'function () {}');
  const parent = path.slice(0, at).findLast(({ type }) => type !== 'ChainExpression');
  return parent?.type === 'ExpressionStatement' ? replacing(parent, ';') : inParentheses(call, path, 'void 0');
}

/** A parenthesis at the start of a statement would continue the one before, if that has no semicolon. */
function inParentheses(node: Node, path: Path, text: string): Edit {
  const startsStatement = path.some(({ type, start }) => type === 'ExpressionStatement' && start === node.start);
  return replacing(node, `${startsStatement ? '0, ' : ''}(${text})`);
}

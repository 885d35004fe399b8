// Finds code that depends on having a tag, and a file, of its own.
import type { Node } from 'oxc-parser';
import { scriptTypesIn } from '../../text/html.js';
import { walk } from '../syntax.js';
import { type Finder, isFunction, nameOf, parentOf, stringOf, unwrapped } from './finder.js';

export type HazardKind = 'own-folder' | 'relative-import' | 'writes-script' | 'worker';

const WORKER_EVENTS = ['install', 'activate', 'fetch', 'push'];

/** The result has the first offset of each kind. */
export function hazardFinder(): Finder<Map<HazardKind, number>> {
  const found = new Map<HazardKind, number>();
  const note = (kind: HazardKind, { start }: Node): void => {
    if (!found.has(kind)) found.set(kind, start);
  };
  const lookups: { node: Node; scope: Node | undefined; isOwnTag: boolean }[] = [];
  const reads: { start: number; isAddress: boolean }[] = [];
  let unknownWrite: Node | undefined;
  const markup: string[] = [];
  const documents = new Set(['document']);
  const imports: (Node & { type: 'ImportExpression' })[] = [];
  const relatives = new Set<string>();
  const isRelative = (value: Node): boolean =>
    startsOf(value).some((start) =>
      start.type === 'Identifier' ? relatives.has(start.name) : /^\.\.?\//.test(stringOf(start) ?? ''),
    );
  const bind = (target: Node | undefined, value: Node | null | undefined): void => {
    if (target?.type !== 'Identifier' || !value) return;
    if (isRelative(value)) relatives.add(target.name);
    if (isPageDocument(value)) documents.add(target.name);
  };
  const lookUp = (node: Node, path: readonly Node[], isOwnTag: boolean): void => {
    const scopes = path.filter(isFunction);
    const isReturned = path.some(
      ({ type, start }) => type === 'ReturnStatement' && start > (scopes.at(-1)?.start ?? 0),
    );
    lookups.push({ node, scope: scopes.at(isReturned ? -2 : -1), isOwnTag });
  };

  const visitCall = (node: Node & { type: 'CallExpression' }, path: readonly Node[]): void => {
    const name = nameOf(node.callee) ?? '';
    const text = stringOf(node.arguments[0]);
    const callee = unwrapped(node.callee);
    const owner = callee.type === 'MemberExpression' ? nameOf(callee.object) : undefined;
    if (isFunction(callee)) for (const [index, param] of callee.params.entries()) bind(param, node.arguments[index]);
    else if ((name === 'write' || name === 'writeln') && documents.has(owner ?? '')) {
      const written = node.arguments.map(textIn).join('');
      if (isScriptMarkup(written)) note('writes-script', node);
      else if (written === '') unknownWrite ??= node;
    } else if (/^(?:getElementsByTagName|querySelector(?:All)?|\$\$?|jQuery)$/.test(name)) {
      if (/^(?:head )?script(?![\w-])/i.test(text ?? '')) lookUp(node, path, false);
    } else if (/^(?:getAttribute|attr|prop|data)$/.test(name) && node.arguments.length === 1)
      reads.push({ start: node.start, isAddress: text === 'src' });
    else if (owner === undefined || owner === 'self') {
      const isForWorkers =
        name === 'importScripts' || (name === 'addEventListener' && WORKER_EVENTS.includes(text ?? ''));
      if (isForWorkers && runsUnguarded(path)) note('worker', node);
    }
  };

  return {
    clue: /\b(?:currentScript|dataset|importScripts)\b|[{,]\s*src\s*[,}]|["'`]\.\.?\/|\bimport\s*[(/]|\bwrite(?:ln)?\s*[(/]|["'`<.]scripts?\b|[."'`]src\b/,
    types: [
      'CallExpression',
      'ImportExpression',
      'Literal',
      'TemplateElement',
      'MemberExpression',
      'VariableDeclarator',
      'ObjectPattern',
    ],
    visit(node, path) {
      if (node.type === 'CallExpression') visitCall(node, path);
      else if (node.type === 'ImportExpression') imports.push(node);
      else if (node.type === 'VariableDeclarator') bind(node.id, node.init);
      else if (node.type === 'ObjectPattern') {
        for (const name of node.properties.map(nameOf)) {
          if (name === 'currentScript') lookUp(node, path, true);
          else if (name === 'src' || name === 'dataset') reads.push({ start: node.start, isAddress: name === 'src' });
        }
      } else if (node.type === 'Literal' || node.type === 'TemplateElement') markup.push(stringOf(node) ?? '');
      else if (node.type === 'MemberExpression') {
        const name = nameOf(node);
        const parent = parentOf(path);
        const isWritten = parent?.type === 'AssignmentExpression' && parent.left === node;
        if (name === 'currentScript') lookUp(node, path, true);
        else if (name === 'scripts' && nameOf(node.object) === 'document') lookUp(node, path, false);
        else if (!isWritten && (name === 'src' || name === 'dataset'))
          reads.push({ start: node.start, isAddress: name === 'src' });
        else if (isWritten && path.length === 3 && name === 'onmessage' && nameOf(node.object) === 'self')
          note('worker', node);
      }
    },
    result() {
      for (const node of imports) if (isRelative(node.source)) note('relative-import', node);
      for (const { node, scope, isOwnTag } of lookups) {
        const isNear = (start: number): boolean => !scope || (scope.start <= start && start < scope.end);
        if (reads.some(({ start, isAddress }) => (isAddress || isOwnTag) && isNear(start))) note('own-folder', node);
      }
      if (unknownWrite && markup.some(isScriptMarkup)) note('writes-script', unknownWrite);
      return found;
    },
  };
}

/** Whether markup has a script that would run, as opposed to a template in a script tag. */
function isScriptMarkup(text: string): boolean {
  if (!/(?:<|%3C)script/i.test(text)) return false;
  const markup = `${text.replaceAll(/%3C/gi, '<').replaceAll(/%3E/gi, '>')}"'>`;
  return scriptTypesIn(markup).every((type) => type === 'script');
}

/** The strings in an expression, joined. */
function textIn(expression: Node): string {
  let text = '';
  walk(expression, (node) => void (text += node.type === 'TemplateLiteral' ? '' : (stringOf(node) ?? '')));
  return text;
}

/** The parts of an expression that its value may begin with. */
function startsOf(expression: Node): Node[] {
  let node = unwrapped(expression);
  while (node.type === 'BinaryExpression') node = unwrapped(node.left);
  if (node.type === 'ConditionalExpression') return [node.consequent, node.alternate].flatMap(startsOf);
  if (node.type !== 'TemplateLiteral') return [node];
  const [[text], [first]] = [node.quasis, node.expressions];
  return first && stringOf(text) === '' ? startsOf(first) : text ? [text] : [];
}

/** As opposed to the document of a frame. */
function isPageDocument(node: Node): boolean {
  return nameOf(node) === 'document' && (node.type !== 'MemberExpression' || nameOf(node.object) === 'window');
}

/** Whether code runs as its file loads, and no condition above it asks where that is. */
function runsUnguarded(path: readonly Node[]): boolean {
  return path.every((node, index) => {
    if (isFunction(node)) {
      const parent = parentOf(path.slice(0, index));
      return parent?.type === 'CallExpression' && unwrapped(parent.callee) === node;
    }
    const test = node.type === 'LogicalExpression' ? node.left : 'test' in node ? node.test : undefined;
    let asks = node.type === 'TryStatement';
    if (test)
      walk(test, (part) => {
        asks ||= part.type === 'UnaryExpression' && part.operator === 'typeof';
        asks ||= /worker|importScripts|document|window/i.test(nameOf(part) ?? stringOf(part) ?? '');
      });
    return !asks;
  });
}

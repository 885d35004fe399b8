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
    if ((name === 'write' || name === 'writeln') && owner === 'document') {
      const written = node.arguments.map(textIn).join('');
      if (isScriptMarkup(written)) note('writes-script', node);
      else if (written === '') unknownWrite ??= node;
    } else if (/^(?:getElementsByTagName|querySelector(?:All)?|\$\$?|jQuery)$/.test(name)) {
      if (/^(?:head )?script(?![\w-])/i.test(text ?? '')) lookUp(node, path, false);
    } else if (/^(?:getAttribute|attr|prop|data)$/.test(name) && node.arguments.length === 1)
      reads.push({ start: node.start, isAddress: text === 'src' });
    else if (path.length === 2 && (owner === undefined || owner === 'self')) {
      if (name === 'importScripts' || (name === 'addEventListener' && WORKER_EVENTS.includes(text ?? '')))
        note('worker', node);
    }
  };

  return {
    clue: /\b(?:currentScript|dataset)\b|\bimport\s*[(/]|\bwrite(?:ln)?\s*[(/]|["'`<.]scripts?\b|[."'`]src\b/,
    types: ['CallExpression', 'ImportExpression', 'Literal', 'TemplateElement', 'MemberExpression'],
    visit(node, path) {
      if (node.type === 'CallExpression') visitCall(node, path);
      else if (node.type === 'ImportExpression' && /^\.\.?\//.test(firstText(node.source)))
        note('relative-import', node);
      else if (node.type === 'Literal' || node.type === 'TemplateElement') markup.push(stringOf(node) ?? '');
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

function firstText(expression: Node): string {
  let node = unwrapped(expression);
  while (node.type === 'BinaryExpression') node = unwrapped(node.left);
  return stringOf(node.type === 'TemplateLiteral' ? node.quasis[0] : node) ?? '';
}

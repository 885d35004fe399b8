// Finds text in a script that matters as it is written.
import type { Node } from 'oxc-parser';
import { type Finder, type FunctionNode, FUNCTIONS, isFunction, nameOf, parentOf, stringOf } from './finder.js';

export interface Texts {
  /** The names of images and fonts that its strings spell out. */
  readonly mentions: readonly string[];
  /** Whether the code can read some of its own text that the minimizer would spell another way. */
  readonly hasRawText: boolean;
}

const ASSET = /\.(?:png|gif|jpe?g|svg|webp|avif|ico|cur|woff2?|[ot]tf|eot)\b/i;
const RESPELLED = /<\/script|[^\0-\x7f]+/i;

export function textFinder(text: string): Finder<Texts> {
  const mentions = new Set<string>();
  let hasRawText = false;
  return {
    clue: new RegExp(String.raw`${ASSET.source}|<\/[sS][cC][rR]|[^\0-\x7f]+|\*\/\s*\}`),
    types: ['Literal', 'TemplateElement', ...FUNCTIONS],
    visit(node, path) {
      if (isRaw(node, path)) hasRawText ||= RESPELLED.test(text.slice(node.start, node.end));
      else if (isEmptyFunction(node)) hasRawText ||= isCommentString(text, node, path);
      else {
        const value = node.type === 'Literal' || node.type === 'TemplateElement' ? (stringOf(node) ?? '') : '';
        if (value.length < 500 && ASSET.test(value))
          for (const word of value.split(/[/\\?#()"'\s]+/)) if (word.search(ASSET) > 0) mentions.add(word);
      }
    },
    result: () => ({ mentions: [...mentions], hasRawText }),
  };
}

/** Whether code can see how a node is spelled. */
export function isRaw(node: Node, path: readonly Node[]): boolean {
  if (node.type === 'Literal') return 'regex' in node;
  const tagged = node.type === 'TemplateElement' ? path.at(-2) : undefined;
  return tagged?.type === 'TaggedTemplateExpression' && tagged.quasi === path.at(-1);
}

export function isEmptyFunction(node: Node): node is FunctionNode {
  return (
    isFunction(node) && node.body?.type === 'BlockStatement' && node.body.body.length === 0 && node.params.length === 0
  );
}

/** Before templates, a comment in an empty function was the way to write a string of several lines. */
export function isCommentString(text: string, { body }: FunctionNode, path: readonly Node[]): boolean {
  const parent = parentOf(path);
  const inside = body ? text.slice(body.start + 1, body.end - 1) : '';
  const comment = inside.trim();
  if (!comment.startsWith('/*') || comment.startsWith('/*!') || comment.indexOf('*/') !== comment.length - 2)
    return false;
  if (parent?.type === 'MemberExpression') return nameOf(parent) === 'toString';
  const isOnlyArgument = parent?.type === 'CallExpression' && parent.arguments.length === 1;
  return /<\/?[a-z][^<>]*>/i.test(comment)
    ? comment.includes('\n') || isOnlyArgument
    : comment === inside && comment.includes('\n');
}

// esbuild adds a number to a parameter that hides an outer name. Libraries that read parameter names would miss it.
import type { Node } from 'oxc-parser';
import type { Edit } from '../../text/comments.js';
import { isFunction } from '../analysis/finder.js';
import { INJECTION_CLUE } from '../analysis/injection.js';
import { bindingsOf, scriptTree, walk } from '../syntax.js';
import { variablesIn } from './tree.js';

/** Gives such parameters their names back, where that hides nothing that the function uses. */
export function parameterNames(
  code: string,
  sources: readonly { readonly text: string }[],
  reserved: readonly string[],
): Edit[] {
  const readers = sources.filter(
    ({ text }) => reserved.some((name) => text.includes(name)) || INJECTION_CLUE.test(text),
  );
  if (readers.length === 0) return [];
  const words = new Set(sources.flatMap(({ text }) => text.match(/[\w$]+/g) ?? []));
  const writtenAs = (name: string): string | undefined => {
    const guesses = words.has(name) || !/\d$/.test(name) ? [] : [name.slice(0, -1), name.slice(0, -2)];
    return guesses.find((guess) => words.has(guess) && /^\d+$/.test(name.slice(guess.length)));
  };
  if (!code.match(/[\w$]+/g)?.some(writtenAs)) return [];

  const renamed = new Map<Node, string>();
  walk(scriptTree(code).program, (node) => {
    if (!isFunction(node)) return;
    for (const { name } of node.params.flatMap(bindingsOf)) {
      const written = writtenAs(name);
      const variables = written === undefined ? [] : variablesIn(node);
      if (written === undefined || variables.some((each) => (renamed.get(each) ?? each.name) === written)) continue;
      for (const each of variables) if (each.name === name) renamed.set(each, written);
    }
  });
  return Array.from(renamed, ([{ start, end }, text]) => ({ start, end, text }));
}

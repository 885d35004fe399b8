// The one analysis of a script. Every fact in it comes from the syntax tree.
import { isDeep } from '../../text/deep.js';
import { declarationsOf } from '../classic/declarations.js';
import { outlineOf } from '../outline.js';
import type { Inspection } from '../script.js';
import { walk } from '../syntax.js';
import type { Finder } from './finder.js';
import { hazardFinder } from './hazards.js';
import { injectionFinder } from './injection.js';
import { renamingFinder } from './renaming.js';
import { textFinder } from './texts.js';

export function inspect(text: string, injected: readonly string[] = []): Inspection {
  const [renaming, injection, hazards, texts] = [
    renamingFinder(),
    injectionFinder(injected),
    hazardFinder(),
    textFinder(text),
  ];
  const finders = [renaming, injection, hazards, texts];
  const parsed = outlineOf(text, new RegExp(finders.map(({ clue }) => clue.source).join('|'), 'g'));
  const byType = new Map<string, Finder<unknown>[]>();
  for (const finder of finders)
    for (const type of finder.types) byType.set(type, [...(byType.get(type) ?? []), finder]);
  walk(parsed.program, (node, path) => byType.get(node.type)?.forEach((finder) => finder.visit(node, path)));
  return {
    declares: declarationsOf(parsed.program),
    hasErrors: parsed.errors.length > 0,
    hasModuleSyntax: parsed.module.hasModuleSyntax,
    isDeep: isDeep(text),
    renaming: renaming.result(),
    injection: injection.result(),
    hazards: hazards.result(),
    texts: texts.result(),
  };
}

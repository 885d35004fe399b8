// The one analysis of a script. Every fact in it comes from the syntax tree.
import { type Location, locate } from '../../base/diagnostics.js';
import { step } from '../../cache/way.js';
import { isDeep, type Parsed } from '../../text/deep.js';
import { traced } from '../../text/rewritten.js';
import { isValidScript } from '../../text/valid-script.js';
import { declarationsOf } from '../classic/declarations.js';
import { LONG, outlineOf } from '../outline.js';
import type { Analysis, Hazard, ScriptStep } from '../script.js';
import { walk, withoutHashbang } from '../syntax.js';
import { failUnlessValid } from '../validity.js';
import type { Finder } from './finder.js';
import { hazardFinder } from './hazards.js';
import { injectionFinder } from './injection.js';
import { renamingFinder } from './renaming.js';
import { textFinder } from './texts.js';

export function analyze(text: string, injected: readonly string[] = []): Analysis & { readonly parsed: Parsed } {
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
    parsed,
    isDeep: isDeep(text),
    renaming: renaming.result(),
    injection: injection.result(),
    hazards: hazards.result(),
    texts: texts.result(),
  };
}

export const analyzeScript: ScriptStep = step(
  ({ injected = [] }) => injected,
  (script, injected, reader) => {
    const { file, draft, helpers, chain } = script;
    const text = withoutHashbang(draft.code);
    const { parsed, ...analysis } = analyze(text, injected);
    // V8 knows mistakes that the parser lets pass, and that minimizing could hide. A long script is a library, and has none.
    const isChecked = !chain && (text.length < LONG || parsed.errors.length > 0 || parsed.module.hasModuleSyntax);
    if (isChecked && !isValidScript(text)) {
      if (parsed.errors.length === 0 && parsed.module.hasModuleSyntax)
        return { ...script, isModule: true, isDone: true };
      failUnlessValid(file, text);
    }
    const found = declarationsOf(parsed.program);
    const isOwn = (name: string): boolean => !helpers.includes(name);
    const place = (offset: number): Location => (chain ? {} : traced(reader, locate(file, text, offset)));
    const hazards = [...analysis.hazards].map(([kind, offset]): Hazard => {
      const { line, column, lineText } = place(offset);
      return { kind, line, column, lineText: lineText && lineText.length < 500 ? lineText : undefined };
    });
    return {
      ...script,
      analysis,
      source: chain ? undefined : { text, isValid: isChecked },
      facts: {
        ...script.facts,
        declares: chain
          ? undefined
          : { ...found, vars: found.vars.filter(isOwn), functions: found.functions.filter(isOwn) },
        hazards,
        injects: analysis.injection.elsewhere,
        mentions: analysis.texts.mentions,
      },
    };
  },
);

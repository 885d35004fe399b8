import { type Location, locate } from '../../base/diagnostics.js';
import { step } from '../../cache/way.js';
import { traced } from '../../text/rewritten.js';
import { isValidScript } from '../../text/valid-script.js';
import type { Hazard, ScriptStep } from '../script.js';
import { withoutHashbang } from '../syntax.js';
import { failUnlessValid } from '../validity.js';

const LONG = 20_000;

export const analyzeScript: ScriptStep = step(
  ({ injected = [] }) => injected,
  async (script, injected, reader, { inspector }) => {
    const { file, draft, helpers, chain } = script;
    const text = withoutHashbang(draft.code);
    const { declares: found, hasErrors, hasModuleSyntax, ...analysis } = await inspector.inspect(text, injected);
    // V8 knows mistakes that the parser lets pass, and that minimizing could hide. A long script is a library, and has none.
    const isChecked = !chain && (text.length < LONG || hasErrors || hasModuleSyntax);
    if (isChecked && !isValidScript(text)) {
      if (!hasErrors && hasModuleSyntax) return { ...script, isModule: true, isDone: true };
      failUnlessValid(file, text);
    }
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

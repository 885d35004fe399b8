import { step } from '../../cache/way.js';
import type { ScriptStep } from '../script.js';
import { withoutHashbang } from '../syntax.js';
import { analyze, assignmentsIn, listOf, namesIn } from './declarations.js';

export const analyzeScript: ScriptStep = step(
  ({ alone, minimize, target }) => ({ mayCopy: alone && !minimize && !target }),
  (script, { mayCopy }) => {
    const text = withoutHashbang(script.draft.code);
    const found = analyze(script.file, text);
    if (!found) return { ...script, isModule: true, isDone: true };
    const isOwn = (name: string): boolean => !script.helpers.includes(name);
    const assignments = assignmentsIn(text);
    const isDone = mayCopy && script.helpers.length === 0;
    return {
      ...script,
      draft: isDone ? script.draft : script.draft.withCode(text),
      declares: { ...found, vars: found.vars.filter(isOwn), functions: found.functions.filter(isOwn) },
      assigns: listOf(assignments),
      assigned: found.strict ? undefined : new Set([...assignments.bare, ...namesIn(found)]),
      isDone,
    };
  },
);

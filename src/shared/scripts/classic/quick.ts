// Minimizing a script before looking at it halves the cost of the look: the result is a third of the size,
// and has no comments. This finds out afterwards whether the script needed more care.
import vm from 'node:vm';
import { inPackage } from '../../base/paths.js';
import { step } from '../../cache/way.js';
import { Draft } from '../../text/draft.js';
import { minimizeScript } from '../minimize.js';
import { protectScript } from '../script-comments.js';
import type { ScriptStep } from '../script.js';
import { parse, withoutHashbang } from '../syntax.js';
import { assignmentsIn, type Declarations, declarationsOf, listOf, mayBeStrict } from './declarations.js';
import { isValidScript } from '../../text/valid-script.js';
import { probeGlobals } from './probe.js';

/** From this length on it pays to minimize a script before analyzing it. */
const LIBRARY_LENGTH = 50_000;

export const minimizeLibrary: ScriptStep = step(
  ({ minimize, target, late, ceiling, mangle }) =>
    minimize && !target && !late && ceiling !== 'es5' && { ceiling, mangle },
  async (script, settings, reader, { esbuild }) => {
    const { file, draft, kept, helpers } = script;
    const text = withoutHashbang(draft.code);
    // Minimizing can hide a mistake such as a name declared twice, so the project's own code is looked at first.
    const isLibrary = (): boolean =>
      inPackage(reader.name(file)) || (text.length > LIBRARY_LENGTH && isValidScript(text));
    if (helpers.length > 0 || mayBeStrict(text) || !isLibrary()) return script;
    const quick = await minimizeScript(esbuild, file, draft.withCode(protectScript(kept, text)), {
      ...settings,
      sharesLexicals: true,
    }).catch(() => undefined);
    const declares = quick && analyzeMinimized(file, quick.code);
    if (!declares) return script;
    const assigns = listOf(assignmentsIn(quick.code));
    return { ...script, declares, assigns, draft: Draft.from(kept.restore(quick, 'minimized')), isDone: true };
  },
);

/** A function that is the body of an `if`, or that starts a `case`. */
const BARE_FUNCTION = /function [\w$](?<=(?:\)|else |(?:case\b[^:]{0,200}|default):)function .)/;

/** The declarations of minimized code. Nothing if it has a `with`, or a function in a block, which oxc may have got wrong. */
export function analyzeMinimized(file: string, minimized: string): Declarations | undefined {
  const code = withoutStrictBody(minimized);
  if (BARE_FUNCTION.test(code)) return undefined;
  // Both changes are harmless in a string. In code, `@` is an error, and so is a `var` beside a function of its name in a block.
  const trapped = code
    .replaceAll(/with\((?<![\w$.]with\()/g, '@(')
    .replaceAll(/function ([\w$\\\u0080-\uffff]+)\((?<=(?:[{};\n]|\*\/)function \1\()/g, 'var $1;$&');
  const probed = probeGlobals(trapped);
  if (probed) return { strict: false, lexicals: [], ...probed };
  return isValidScript(trapped) ? declarationsOf(parse(file, code, 'js').program) : undefined;
}

/** Most libraries end in one strict function that holds nearly all of them. It declares no global, and has neither hazard. */
function withoutStrictBody(code: string): string {
  const close = code.lastIndexOf('}');
  for (const { index } of [...code.slice(0, 4096).matchAll(/\{"use strict";/g)].slice(0, 3)) {
    try {
      // This only compiles if the brace at the end is the partner of this one.
      vm.compileFunction(code.slice(index + 1, close));
      return code.slice(0, index + 1) + code.slice(close);
    } catch {
      // That function ends earlier.
    }
  }
  return code;
}

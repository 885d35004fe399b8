// Minimizing a script before looking at it halves the cost of the look: the result is a third of the size,
// and has no comments. This finds out afterwards whether the script needed more care.
import vm from 'node:vm';
import { parse } from '../syntax.js';
import { type Declarations, declarationsOf } from './declarations.js';
import { isValidScript } from '../../source/valid-script.js';
import { probeGlobals } from './probe.js';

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

// A syntax tree costs ten times as much as V8's own parser, so the common case asks V8. The code is
// evaluated behind a `throw`: its declarations come into being, and none of it ever runs.
import vm from 'node:vm';
import { isCallable } from '../../base/guards.js';
import { isValidScript } from '../../text/valid-script.js';

interface Realm {
  readonly global: Record<string, unknown>;
  readonly evaluate: (code: string) => unknown;
}

let realm: Realm | undefined;

function clear({ global }: Realm): void {
  for (const name of Object.getOwnPropertyNames(global)) Reflect.deleteProperty(global, name);
}

function emptyRealm(): Realm {
  const made: Realm = vm.runInNewContext('({ global: this, evaluate: eval })');
  clear(made);
  return made;
}

const RESERVED = new Set(
  `break case catch class const continue debugger default delete do else enum export extends false finally for function if
  import in instanceof new null return super switch this throw true try typeof var void while with`.split(/\s+/),
);

const WORD = /[A-Za-z_$][\w$]*/g;
/** After a keyword: a name, a pattern up to its first name, or the start of something less plain. */
const DECLARATION =
  /\b(?:class\s*\{|(?:let|const|class)\b\s*(?:([A-Za-z_$][\w$]*)(?![\w$\\\u0080-\uffff])|((?:\[\s*|\{\s*[\w$]+\s*:\s*)*(?:\{\s*)?[\w$]+)\s*[,=\]}]|(\\u|[\w$[{/<\u0080-\uffff]))?)/g;

/** Words among which there is a top-level `let`, `const` or `class` name, if the code has one. */
function lexicalCandidates(code: string): Set<string> | undefined {
  const words = new Set<string>();
  for (const [, name, pattern, other] of code.matchAll(DECLARATION)) {
    if (other) return hasOddName(code) ? undefined : new Set(code.match(WORD));
    for (const word of name ? [name] : (pattern?.match(WORD) ?? [])) words.add(word);
  }
  return words;
}

/** The globals that a sloppy script declares. Nothing if it has a top-level lexical name, or is no valid script. */
export function probeGlobals(code: string): { vars: string[]; functions: string[] } | undefined {
  const words = lexicalCandidates(code);
  if (!words) return undefined;
  // `typeof` throws only for a lexical name that is not yet initialized.
  const checks = [...words].filter((word) => !RESERVED.has(word)).map((word) => `typeof ${word};`);
  realm ??= emptyRealm();
  const { global, evaluate } = realm;
  try {
    evaluate(`throw function(){${checks.join('')}};\n${code}`);
  } catch (thrown) {
    if (!isCallable(thrown) || throws(thrown)) return undefined;
    const names = Object.keys(global);
    return { vars: names.filter((name) => !global[name]), functions: names.filter((name) => global[name]) };
  } finally {
    clear(realm);
  }
  return undefined;
}

function hasOddName(code: string): boolean {
  return /\b(?:let|const|class)\b[^=;]{0,200}?(?:\\u|[\u0080-\uffff])/.test(code);
}

function throws(action: () => unknown): boolean {
  try {
    action();
    return false;
  } catch {
    return true;
  }
}

/** Whether a script has a `with` statement, as opposed to that word in a string, a comment or a property. */
export function hasWithStatement(code: string): boolean {
  const broken = code.replaceAll(/(?<![\w$.])with(?=\s*(?:\(|\/[*/]))/g, '@');
  return broken.length !== code.length && !isValidScript(broken);
}

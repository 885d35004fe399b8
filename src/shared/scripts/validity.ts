import { fail, locate, messageOf } from '../base/diagnostics.js';
import { isRecord } from '../base/guards.js';
import { acorn } from '../base/libraries.js';
import { always, step } from '../cache/way.js';
import type { Reader } from '../disk/reader.js';
import { isScriptFile } from '../text/comments.js';
import { readSource } from '../text/read.js';
import { isValidScript } from '../text/valid-script.js';
import type { ScriptStep } from './script.js';
import { parse, parseOrFail, walk } from './syntax.js';

/** Node's V8 may be older than the code, so a script that it refuses gets a second opinion. */
export function faultIn(text: string): { message: string; offset: number } | undefined {
  try {
    acorn().parse(text, { ecmaVersion: 'latest' });
    return undefined;
  } catch (error) {
    const offset = isRecord(error) && typeof error.pos === 'number' ? error.pos : 0;
    return { message: messageOf(error).replace(/ \(\d+:\d+\)$/, ''), offset };
  }
}

export function failUnlessValid(file: string, text: string): void {
  const fault = faultIn(text);
  if (!fault) return;
  parseOrFail(file, text, 'js');
  fail(`Syntax error: ${fault.message}`, 'Correct the code at this place.', locate(file, text, fault.offset));
}

/** esbuild passes a regular expression on without reading it. */
function checkPatterns(reader: Reader, file: string): void {
  if (!isScriptFile(file)) return;
  const { text } = readSource(reader, file);
  walk(parse(file, text).program, (node) => {
    const fault = node.type === 'Literal' && 'regex' in node && faultIn(text.slice(node.start, node.end));
    if (fault)
      fail(`Syntax error: ${fault.message}`, 'Correct the code at this place.', locate(file, text, node.start));
  });
}

/** One piece that does not parse would take the whole bundle with it. */
export const checkResult: ScriptStep = step(always, (script, _, reader) => {
  const { file, draft, source } = script;
  const fault =
    (source?.isValid && draft.code === source.text) || isValidScript(draft.code) ? undefined : faultIn(draft.code);
  if (!fault) return script;
  if (source) failUnlessValid(file, source.text);
  if (script.chain)
    for (const each of [file, ...script.chain.dependencies]) checkPatterns(reader, reader.workspace.resolve(each));
  const near = draft.code.slice(Math.max(0, fault.offset - 30), fault.offset + 30).replaceAll(/\s+/g, ' ');
  return fail(
    `Compiling this file gave code that is not valid: ${fault.message}, near "${near}".`,
    'Write that part another way, or give the file a rule of its own without "minimize" and "target".',
    { file },
  );
});

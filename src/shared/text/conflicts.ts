import { BuildError, locate } from '../base/diagnostics.js';
import { countLeading } from '../base/lines.js';
import { inPackage } from '../base/paths.js';
import { CONFLICT_MARKER, conflictAt } from '../base/slips.js';
import type { Reader } from '../disk/reader.js';
import { isStyle, type Language, type ScriptLanguage, type Span } from './comments.js';
import { type Syntax, tokenize } from './css-tokens.js';
import { parsePlain } from './parser.js';

const CLUES = ['<<<<<<<', '>>>>>>>', '\n======='];

/** Stops at a merge conflict marker that is not part of a string, a template or a comment. */
export function checkConflicts(reader: Reader, file: string, text: string, language: Language): void {
  if (!CLUES.some((clue) => text.includes(clue))) return;
  const lines = Array.from(text.matchAll(CONFLICT_MARKER), ({ index, 0: line }) => ({
    start: index,
    end: index + line.length,
  }));
  if (lines.length === 0) return;
  const marker = isStyle(language) ? inSheet(text, language, lines) : inScript(text, language, lines);
  if (!marker) return;
  const problem = conflictAt(locate(file, text, marker.start));
  // Browsers get past a marker in CSS. So may a build, if only a stray one is left or the file is not the user's.
  if (language === 'css' && (text[marker.start] !== '<' || inPackage(reader.name(file)))) reader.warn(problem);
  else throw new BuildError([problem]);
}

function inSheet(text: string, syntax: Syntax, lines: readonly Span[]): Span | undefined {
  const tokens = tokenize(text, syntax);
  return lines.find((line) => tokens[countLeading(tokens, ({ start }) => start < line.start)]?.start === line.start);
}

/** No marker is valid code, so the parser stops at one, or at the end of the token before it. */
function inScript(text: string, lang: ScriptLanguage, lines: readonly Span[]): Span | undefined {
  const { errors } = parsePlain(text, { lang, sourceType: 'unambiguous' });
  const labels = errors.flatMap((error) => error.labels);
  return lines.find((line) =>
    labels.some(({ start }) => start <= line.end && text.slice(start, line.start).trim() === ''),
  );
}

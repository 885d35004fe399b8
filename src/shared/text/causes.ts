// A parser says what it expected. Where it stopped at something that is no code at all, that is said instead.
import { type Diagnostic, type Location, locate } from '../base/diagnostics.js';
import { lineStarts } from '../base/lines.js';
import { CONFLICT_MARKER, conflictAt } from '../base/slips.js';
import type { Reader } from '../disk/reader.js';
import { isScriptFile, isStyle } from './comments.js';
import { parsePlain } from './parser.js';
import { readSource } from './read.js';

const RAZOR_WORDS = 'Model|Html|Url|View\\w+|TempData|Json|User|Context|Request|Resources?|DateTime|Convert';
const BLOCK_WORDS = 'if|else|for|foreach|switch|using|section|model|inject|json|php';

/** A tag reaches to its closing mark, or to the end of the line. */
const TAGS: readonly (readonly [family: string, pattern: RegExp])[] = [
  ['PHP', /<\?(?:php\b|=|\s|$).*?(?:\?>|$)/gi],
  ['ERB, EJS, ASP or JSP', /<%.*?(?:%>|$)/g],
  ['JSP, JSF or FreeMarker', /[$#]\{.*?\}|<\/?(?:c|fmt|jsp|spring|s|sec|form|bean|html|logic):\w.*?(?:>|$)/g],
  ['Django, Jinja, Twig or Liquid', /\{%.*?(?:%\}|$)|\{#.*?#\}|(?<!\w=)\{\{.*?\}\}/g],
  [
    'Razor or Blade',
    new RegExp(String.raw`(?<![\w@])@(?:[{(*:]|(?:${RAZOR_WORDS}|${BLOCK_WORDS})\b).*|\{!!.*?!!\}`, 'g'),
  ],
];

function causeOf(reader: Reader, error: Diagnostic): Diagnostic | undefined {
  const { file = '', lineText = '' } = error;
  if (lineText.search(CONFLICT_MARKER) === 0) return conflictAt(error);
  if (!isScriptFile(file)) return undefined;
  const tag = tagAt(error) ?? tagBefore(reader, error);
  // A slip such as a doubled brace looks the same.
  return tag && { ...tag, remedy: `${tag.remedy} If it is no tag, the parser's words are: ${error.message}` };
}

/** A tag that starts like code, such as `@Model.Id`, stops the parser only at the first token of a later line. */
function tagBefore(reader: Reader, { file, line, column = 1, lineText, message }: Diagnostic): Diagnostic | undefined {
  if (!file || !line || lineText?.slice(0, column - 1).trim() !== '' || !/expected/i.test(message)) return undefined;
  try {
    const { text, language } = readSource(reader, file);
    const last = text.slice(0, lineStarts(text)[line - 1]).trimEnd().length - 1;
    const { comments } = parsePlain(text, { lang: isStyle(language) ? 'js' : language });
    const isInComment = comments.some(({ start, end }) => start <= last && last < end);
    return isInComment ? undefined : tagAt(locate(file, text, last));
  } catch {
    return undefined;
  }
}

function tagAt({ file, line, column = 1, lineText = '' }: Location): Diagnostic | undefined {
  for (const [family, pattern] of TAGS) {
    for (const { index, 0: tag } of lineText.matchAll(pattern)) {
      // Where it is part of a template literal, whole or with a backtick missing, the parser does not stop at the brace.
      if (tag.startsWith('${') && column !== index + 2) continue;
      // The parser may also stop at the end of the token before the tag.
      if (column > index + tag.length || lineText.slice(column - 1, index).trim() !== '') continue;
      return {
        message: `This script holds a server template tag (${family}), which only the server can fill in: ${tag.slice(0, 40)}`,
        remedy:
          'Leave the file out with an ignore rule and keep its own <script> tag, or let the page pass the value in a data attribute.',
        file,
        line,
        column: index + 1,
        lineText,
      };
    }
  }
  return undefined;
}

/** Names the cause of errors at a conflict marker or a template tag. The file's other errors are then its echo. */
export function withCauses(reader: Reader, errors: readonly Diagnostic[]): Diagnostic[] {
  const causes = new Map<string | undefined, { readonly error: Diagnostic; readonly cause: Diagnostic }>();
  for (const error of errors) {
    const cause = causes.has(error.file) ? undefined : causeOf(reader, error);
    if (cause) causes.set(error.file, { error, cause });
  }
  return errors.flatMap((error) => {
    const known = causes.get(error.file);
    return !known ? error : known.error === error ? known.cause : [];
  });
}

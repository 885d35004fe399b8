// Comments in which a file asks for others: Sprockets' and gulp-include's `//= require`, CodeKit's and Prepros's `prepend`.
import { acorn } from '../base/libraries.js';
import { findComments, isStyle, type Language, leadingComments, type Span } from './comments.js';
import { isTrivia, tokenize } from './css-tokens.js';

const VERBS = [
  'require',
  'require_self',
  'require_tree',
  'require_directory',
  'stub',
  'include',
  'prepend',
  'append',
] as const;

export interface Directive extends Span {
  readonly verb: (typeof VERBS)[number];
  readonly names: readonly string[];
  /** Before all code, after it, or in its midst. `prepend` and `append` count as the first two wherever they stand. */
  readonly place: 'head' | 'body' | 'tail';
  readonly commentEnd: number;
}

/** For each directive in the midst of a file's code, the files that go there. Names are workspace names. */
export type Inserts = readonly (readonly { readonly name: string; readonly inserts: Inserts }[])[];

const CLUE = /[/*#][ \t]*=[ \t]*(?:require|include|stub)|@(?:codekit|prepros|koala)-(?:pre|ap)pend/g;
const LINE = /^([ \t]*(?:\/\/+|\/?\*+|#+)?[ \t]*)(?:=[ \t]*|@(?:codekit|prepros|koala)-)(\w+)((?:(?!\*\/).)*)/gm;

export function mayHaveDirectives(text: string): boolean {
  return text.search(CLUE) !== -1;
}

/** Without a language, such as for CoffeeScript, only the `#` lines at the top count, as in Sprockets. */
export function directivesIn(text: string, language: Language | undefined): Directive[] {
  if (!mayHaveDirectives(text)) return [];
  const { comments, isHead, isTail } = language ? commentsIn(text, language) : hashHeader(text);
  return comments.flatMap((comment) =>
    Array.from(text.slice(comment.start, comment.end).matchAll(LINE)).flatMap((match): Directive[] => {
      const [line, lead = '', word, rest = ''] = match;
      const verb = VERBS.find((each) => each === word);
      const isEnd = verb === 'prepend' || verb === 'append';
      if (!verb || isEnd !== (line[lead.length] === '@') || /^[^\s"']/.test(rest)) return [];
      const start = comment.start + match.index;
      const place =
        verb === 'prepend' || (!isEnd && isHead(comment)) ? 'head' : isEnd || isTail(comment) ? 'tail' : 'body';
      return [
        {
          verb,
          names: namesIn(rest, isEnd),
          place,
          start: start + lead.length,
          end: start + line.length,
          commentEnd: comment.end,
        },
      ];
    }),
  );
}

function namesIn(rest: string, isList: boolean): string[] {
  const text = rest
    .trim()
    .replace(/;$/, '')
    .replace(/^quiet\s+/, '');
  const quoted = Array.from(text.matchAll(/(["'])(.*?)\1/g), (match) => match[2] ?? '');
  if (quoted.length > 0) return quoted;
  return (isList ? text.split(',') : [text.replace(/\s+(?:#|\/\/).*/, '')]).map((name) => name.trim()).filter(Boolean);
}

interface Comments {
  readonly comments: readonly Span[];
  readonly isHead: (comment: Span) => boolean;
  readonly isTail: (comment: Span) => boolean;
}

function commentsIn(text: string, language: Language): Comments {
  const comments = findComments(text, language, CLUE) ?? commentsAmongTokens(text);
  if (!isStyle(language)) {
    const headEnd = leadingComments(text).at(-1)?.end ?? 0;
    const isTail = ({ end }: Span): boolean =>
      text.slice(end + (leadingComments(text.slice(end)).at(-1)?.end ?? 0)).trim() === '';
    return { comments, isHead: ({ end }) => end <= headEnd, isTail };
  }
  const all = tokenize(text, language).filter((token) => !isTrivia(token));
  const code = all[0]?.raw === '@charset' ? all.slice(3) : all;
  return {
    comments,
    isHead: ({ end }) => end <= (code[0]?.start ?? end),
    isTail: ({ start }) => start >= (code.at(-1)?.end ?? 0),
  };
}

/** A script may be incomplete until its directives are filled in. */
function commentsAmongTokens(text: string): Span[] {
  const spans: Span[] = [];
  const onComment = (_: boolean, __: string, start: number, end: number): void => void spans.push({ start, end });
  try {
    Array.from(acorn().tokenizer(text, { ecmaVersion: 'latest', onComment }));
  } catch {
    // Compiling it will name the mistake.
  }
  return spans;
}

function hashHeader(text: string): Comments {
  return {
    comments: [{ start: 0, end: /^(?:\s*#.*)*/.exec(text)?.[0].length ?? 0 }],
    isHead: () => true,
    isTail: () => false,
  };
}

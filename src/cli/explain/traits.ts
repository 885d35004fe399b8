// What a script or a sheet can be known by, also after it has been minimized.
import { isString } from '../../shared/base/guards.js';
import { acorn } from '../../shared/base/libraries.js';
import { scan } from '../../shared/text/css-tokens.js';

export interface Traits {
  /** Hashes of each few words in a row, of the words that no minimizer changes. */
  readonly phrases: ReadonlySet<number>;
  /** The libraries that its comments announce. */
  readonly libraries: readonly Library[];
}

export interface Library {
  readonly name: string;
  readonly version: string;
}

/** The first line of a banner, such as `! jQuery JavaScript Library v3.7.1` or `@license AngularJS v1.8.3`. */
const BANNER =
  /^[\s*!/]*(?:@(?:license|preserve)\s+)?([a-z][\w.-]*(?: [a-z][\w.-]*){0,3}?)(?: JavaScript Library)?,?(?: +-)? +v?(\d+\.\d+\.\d+(?:-[a-z][\w.]*)?)/i;
/** Such a comment names no library, or not one that is there. */
const PROSE =
  /^(?:v|ver|version|release|support|since|requires?|needs|for|as|in|based|generated|built|created|compiled|copyright|todo|fixme|see|from|added|deprecated)\b/i;

export function traitsOf(text: string, type: 'js' | 'css'): Traits {
  const { words, comments } = type === 'js' ? readScript(text) : readSheet(text);
  const length = type === 'js' ? 3 : 6;
  const hashes = words.map(hashOf);
  const phrases = new Set<number>();
  for (let end = length; end <= hashes.length; end++)
    phrases.add(hashes.slice(end - length, end).reduce((sum, hash) => (Math.imul(sum, 1_000_003) + hash) | 0));
  const libraries = comments.flatMap((comment, index) => {
    const isBanner = index === 0 || /^\*?!|@license|@preserve/.test(comment);
    const [, name, version] = (isBanner && BANNER.exec(comment.slice(0, 200))) || [];
    return name && version && !PROSE.test(name) ? { name, version } : [];
  });
  return { phrases, libraries };
}

function hashOf(word: string): number {
  let hash = 0x81_1c_9d_c5;
  for (let index = 0; index < word.length; index++) hash = Math.imul(hash ^ word.charCodeAt(index), 0x1_00_01_93);
  return hash;
}

/** Its words are its strings and the names of properties. */
function readScript(text: string): { words: string[]; comments: string[] } {
  const { tokenizer, tokTypes } = acorn();
  const words: string[] = [];
  const comments: string[] = [];
  let isProperty = false;
  try {
    for (const token of tokenizer(text, { ecmaVersion: 'latest', onComment: (_, body) => void comments.push(body) })) {
      if ((isProperty || token.type === tokTypes.string) && 'value' in token && isString(token.value))
        words.push(token.value);
      isProperty = token.type === tokTypes.dot || token.type === tokTypes.questionDot;
    }
  } catch {
    // JSX and decorators end the reading. The file is known by what came before.
  }
  return { words, comments };
}

function readSheet(text: string): { words: string[]; comments: string[] } {
  const { types, starts } = scan(text);
  const all = (wanted: string): string[] =>
    types.flatMap((type, index) => (type === wanted ? text.slice(starts[index], starts[index + 1]) : []));
  return { words: all('ident-token'), comments: all('comment').map((comment) => comment.slice(2)) };
}

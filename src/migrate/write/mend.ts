// Old Sass compilers took some things that today's refuses. `replace` puts those right without touching a source.
import type { Diagnostic } from '../../shared/base/diagnostics.js';
import { inPackage } from '../../shared/base/paths.js';
import type { UserRule } from '../../shared/config/schema.js';
import { tokenize } from '../../shared/text/css-tokens.js';
import type { Note } from '../description.js';
import { isSame } from '../simulate/item.js';
import type { Proposal } from './config.js';

type Replacement = NonNullable<UserRule['replace']>[number];

interface Mending {
  /** Nothing for an error of another kind. */
  readonly replace: (error: Diagnostic) => Replacement | false | undefined;
  readonly what: string;
}

/** Each costs a trial build, since Sass stops at its first error. */
const MOST_REPLACEMENTS = 20;

const MENDINGS: readonly Mending[] = [
  {
    replace: ({ lineText = '' }) =>
      /@media.*\b(?:and|or|not)\(/.test(lineText) && {
        pattern: String.raw`(?<=@media[^{;]*\b(?:and|or|not))\(`,
        with: ' (',
      },
    what: 'media queries with no space before a bracket',
  },
  {
    // LibSass went by the length of the indentation alone.
    replace: ({ message }) =>
      /tabs and spaces|Expected (?:spaces, was tabs|tabs, was spaces)/i.test(message) && {
        pattern: String.raw`(?<=^[ \t]*)\t`,
        flags: 'm',
        with: ' ',
      },
    what: 'indentation that mixes tabs and spaces',
  },
  {
    replace: ({ message }) => {
      const selector = /^The target selector was not found[^]*"@extend (.+) !optional"/.exec(message)?.[1];
      const escaped = selector?.replaceAll(/[$()*+.?[\\\]^{|}]/g, '\\$&');
      const pattern = String.raw`@extend\s+${escaped}(?=\s*(?:[;}]|$))`;
      return escaped !== undefined && { pattern, flags: 'm', with: '$& !optional' };
    },
    what: 'an @extend of a selector that is not there',
  },
  {
    // To old compilers, all but the interpolations in it was text.
    replace: (error) => {
      const text = error.message.startsWith('Undefined') ? undefined : calculationAt(error);
      return text !== undefined && { text, with: `#{"${text}"}` };
    },
    what: 'a calc() that is not valid',
  },
];

/** The outermost one around the place of an error. */
function calculationAt({ lineText = '', column = 1 }: Diagnostic): string | undefined {
  let [offset, start, depth] = [0, 0, 0];
  for (const { type, raw } of tokenize(lineText, 'scss')) {
    if (depth === 0) start = offset;
    offset += raw.length;
    if (depth === 0) depth = Number(raw.toLowerCase() === 'calc(');
    else if (type === 'function-token' || raw === '(') depth++;
    else if (raw === ')' && --depth === 0 && start < column && column <= offset) return lineText.slice(start, offset);
  }
  return undefined;
}

const isSass = (file = ''): boolean => /\.\{?(?:s[ac]ss|\+?\()[^/]*$/i.test(file);

/** Nothing if no error is of a known kind. */
export function mended<P extends Proposal & { readonly notes: readonly Note[] }>(
  proposal: P,
  errors: readonly Diagnostic[],
): P | undefined {
  for (const error of errors.filter(({ file = '' }) => isSass(file) && !inPackage(file))) {
    for (const mending of MENDINGS) {
      const added = mending.replace(error);
      if (!added) continue;
      const rules = proposal.rules.map((each) => {
        const { paths = [], replace = proposal.options.replace ?? [] } = each.rule;
        const isOpen = replace.length < MOST_REPLACEMENTS && !replace.some((item) => isSame(item, added));
        const applies = isOpen && paths.some(isSass);
        return applies ? { ...each, rule: { ...each.rule, replace: [...replace, added] } } : each;
      });
      if (isSame(rules, proposal.rules)) continue;
      const text = `Today's Sass refuses ${mending.what}. A "replace" in the config mends that, until you do in the sources.`;
      const notes = proposal.notes.filter((note) => note.text !== text);
      return { ...proposal, rules, notes: [...notes, { kind: 'advice', text }] };
    }
  }
  return undefined;
}

/** For the errors that are left. */
export function adviceOn(errors: readonly Diagnostic[]): Note[] {
  const refused = errors.filter(({ file, message }) => isSass(file) && !message.startsWith("Can't find"));
  const texts = refused.map(({ file = '' }) =>
    inPackage(file)
      ? "If the old build compiled the package that fails above, it was with LibSass or Ruby Sass. Today's Sass needs a later version of the package."
      : 'LibSass and Ruby Sass took some things that today\'s Sass refuses. Correct the line above, or put it right with a "replace" in its rule. https://sass-lang.com/documentation/breaking-changes/ lists them.',
  );
  return Array.from(new Set(texts), (text) => ({ kind: 'advice', text }));
}

// Old Sass compilers took some things that today's refuses. `replace` puts those right without touching a source.
import type { Diagnostic } from '../../shared/base/diagnostics.js';
import type { UserRule } from '../../shared/config/schema.js';
import type { Note } from '../description.js';
import { isSame } from '../simulate/item.js';
import type { Proposal } from './config.js';

interface Mending {
  readonly fits: (error: Diagnostic) => boolean;
  readonly replace: NonNullable<UserRule['replace']>[number];
  readonly what: string;
}

const MENDINGS: readonly Mending[] = [
  {
    fits: ({ lineText = '' }) => /@media.*\b(?:and|or|not)\(/.test(lineText),
    replace: { pattern: String.raw`(?<=@media[^{;]*\b(?:and|or|not))\(`, with: ' (' },
    what: 'media queries with no space before a bracket',
  },
  {
    fits: ({ message }) => /tabs and spaces|Expected (?:spaces, was tabs|tabs, was spaces)/i.test(message),
    // LibSass went by the length of the indentation alone.
    replace: { pattern: String.raw`(?<=^[ \t]*)\t`, flags: 'm', with: ' ' },
    what: 'indentation that mixes tabs and spaces',
  },
];

/** Nothing if no error is of a known kind. */
export function mended<P extends Proposal & { readonly notes: readonly Note[] }>(
  proposal: P,
  errors: readonly Diagnostic[],
): P | undefined {
  const isSass = (file = ''): boolean => /\.\{?(?:s[ac]ss|\+?\()[^/]*$/i.test(file);
  const mending = MENDINGS.find(({ fits }) => errors.some((error) => isSass(error.file) && fits(error)));
  if (!mending) return undefined;
  const rules = proposal.rules.map((each) => {
    const { paths = [], replace = proposal.options.replace ?? [] } = each.rule;
    const applies = paths.some(isSass) && !replace.some((item) => isSame(item, mending.replace));
    return applies ? { ...each, rule: { ...each.rule, replace: [...replace, mending.replace] } } : each;
  });
  const note: Note = {
    kind: 'advice',
    text: `Today's Sass refuses ${mending.what}. A "replace" in the config mends that, until you do in the sources.`,
  };
  return isSame(rules, proposal.rules) ? undefined : { ...proposal, rules, notes: [...proposal.notes, note] };
}

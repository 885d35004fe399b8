// What LibSass and Ruby Sass took, and today's Sass refuses.
import type { Diagnostic } from '../../shared/base/diagnostics.js';
import { lodash } from '../../shared/base/libraries.js';
import { inPackage } from '../../shared/base/paths.js';
import { tokenize } from '../../shared/text/css-tokens.js';
import type { Keys } from '../description.js';
import { isSame } from '../simulate/item.js';
import { isSass, type Mending, type Remedy } from './mending.js';

type Replacement = NonNullable<Keys['replace']>[number];

/** Each costs a trial build, since Sass stops at its first error. */
const MOST_REPLACEMENTS = 20;

export function replacing(added: Replacement, what: string): Remedy {
  return {
    change: ({ replace = [] }, paths) =>
      paths.some(isSass) &&
      replace.length < MOST_REPLACEMENTS &&
      !replace.some((item) => isSame(item, added)) && { replace: [...replace, added] },
    advice: `Today's Sass refuses ${what}. A "replace" in the config mends that, until you do in the sources.`,
  };
}

const escaped = (text: string): string => lodash().escapeRegExp(text);

const mediaQuery: Mending = ({ lineText = '' }) =>
  /@media.*\b(?:and|or|not)\(/.test(lineText) &&
  replacing(
    { pattern: String.raw`(?<=@media[^{;]*\b(?:and|or|not))\(`, with: ' (' },
    'media queries with no space before a bracket',
  );

/** LibSass went by the length of the indentation alone. */
const indentation: Mending = ({ message }) =>
  /tabs and spaces|Expected (?:spaces, was tabs|tabs, was spaces)/i.test(message) &&
  replacing({ pattern: String.raw`(?<=^[ \t]*)\t`, flags: 'm', with: ' ' }, 'indentation that mixes tabs and spaces');

/** LibSass stopped reading at the first. */
const zeroByte: Mending = ({ lineText = '' }) =>
  lineText.includes('\0') && replacing({ pattern: String.raw`\0[^]*`, with: '' }, 'zero bytes in a file');

const missingTarget: Mending = ({ message }) => {
  const selector = /^The target selector was not found[^]*"@extend (.+) !optional"/.exec(message)?.[1];
  if (selector === undefined) return undefined;
  const pattern = String.raw`@extend\s+${escaped(selector)}(?=\s*(?:[;}]|$))`;
  return replacing({ pattern, flags: 'm', with: '$& !optional' }, 'an @extend of a selector that is not there');
};

const EXTEND = 'rulebundle.extend.mjs';
const EXTEND_CODE = `// A PostCSS plugin that does for "@extend a:hover" what old Sass compilers did. A "replace" marks the places.
export default () => ({
  postcssPlugin: 'rulebundle.extend',
  Once(root, { list }) {
    root.walkDecls('-rulebundle-extend', (mark) => {
      const { parent, value } = mark;
      const target = value.slice(1, -1);
      const extenders = parent.selectors;
      mark.remove();
      const isTarget = (part) => part.startsWith(target) && !/^[\\w-]/.test(part.slice(target.length));
      root.walkRules((rule) => {
        const added = rule.selectors.flatMap((selector) => {
          const parts = list.split(selector.replaceAll('>', ' > '), [' ', '\\n'], false);
          const at = parts.findIndex(isTarget);
          return at < 0 ? [] : extenders.map((own) => parts.with(at, own + parts[at].slice(target.length)).join(' '));
        });
        if (added.length > 0) rule.selectors = [...new Set([...rule.selectors, ...added])];
      });
    });
  },
});
`;

/** Sass's own remedy, a list of the parts, would extend far more rules. */
const compoundTarget: Mending = ({ message, lineText = '', column = 1 }) => {
  if (!message.startsWith('compound selectors may no longer be extended')) return undefined;
  const target = /^[^\s;},!"]+/.exec(lineText.slice(column - 1))?.[0] ?? '';
  const pattern = String.raw`@extend\s+(${escaped(target)})(?:\s*!optional)?(?=\s*(?:[;}]|$))`;
  const { change } = replacing({ pattern, flags: 'm', with: '-rulebundle-extend: "$1"' }, '');
  return {
    change(settings, paths) {
      const { postcss } = settings;
      const keys = change(settings, paths);
      return keys && postcss !== true && { ...keys, postcss: { [`./${EXTEND}`]: {}, ...postcss } };
    },
    modules: { [EXTEND]: EXTEND_CODE },
    advice: `Today's Sass refuses an @extend of a compound selector. ${EXTEND} now extends the selectors that spell it in the same way, until you use a placeholder in the sources.`,
  };
};

/** To old compilers, all but the interpolations in it was text. */
const calculation: Mending = (error) => {
  const text = error.message.startsWith('Undefined') ? undefined : calculationAt(error);
  return text !== undefined && replacing({ text, with: `#{"${text}"}` }, 'a calc() that is not valid');
};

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

/** `replace` leaves packages alone. */
export const SASS_SYNTAX: readonly Mending[] = [
  mediaQuery,
  indentation,
  zeroByte,
  missingTarget,
  compoundTarget,
  calculation,
].map((mending) => (error, project) => isSass(error.file) && !inPackage(error.file ?? '') && mending(error, project));

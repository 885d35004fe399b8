// Thousands of warnings of one sort would bury all others.
import type { Diagnostic } from './diagnostics.js';
import { relativePosix } from './paths.js';

/** Up to this many like warnings are each shown. */
const MAX_ALIKE = 20;
const MAX_NAMED = 5;
/** What differs between like messages: what is quoted or in brackets, and words that are paths or numbers. */
const ENCLOSED = /"[^"]*"|\(.*\)/g;
const PARTICULAR = /[/\d]|\.\w/;

function sortOf({ kind, message, remedy = '' }: Diagnostic): string {
  if (kind !== undefined) return kind;
  const words = `${message}\n${remedy}`.replaceAll(ENCLOSED, '').split(/\s+/);
  return words.filter((word) => !PARTICULAR.test(word)).join(' ');
}

/** Puts one warning with a count in the place of many like ones. Files are absolute, and are named from `base`. */
export function foldAlike(
  base: string,
  warnings: readonly Diagnostic[],
  staysApart: (warning: Diagnostic) => boolean = () => false,
): Diagnostic[] {
  if (warnings.length <= MAX_ALIKE) return [...warnings];
  const bySort = new Map<string, Diagnostic[]>();
  const groups = warnings.map((warning) => {
    if (staysApart(warning)) return [];
    const sort = sortOf(warning);
    const group = bySort.get(sort) ?? [];
    bySort.set(sort, group);
    group.push(warning);
    return group;
  });
  return warnings.flatMap((warning, index) => {
    const group = groups[index] ?? [];
    if (group.length <= MAX_ALIKE) return warning;
    return warning === group[0] ? folded(base, warning, group) : [];
  });
}

function folded(base: string, first: Diagnostic, group: readonly Diagnostic[]): Diagnostic {
  const files = new Set(group.map(({ file }) => file)).size;
  const places = group
    .slice(1, 1 + MAX_NAMED)
    .flatMap(({ file, line }) => (file ? relativePosix(base, file) + (line ? `:${line}` : '') : []));
  return {
    ...first,
    message: `${first.message} This is the first of ${group.length} like warnings${files > 1 ? ` in ${files} files` : ''}.`,
    remedy: [first.remedy, places.length > 0 && `The next are at ${[...new Set(places)].join(', ')}.`]
      .filter(Boolean)
      .join('\n'),
  };
}

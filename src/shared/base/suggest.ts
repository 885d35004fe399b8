import { levenshtein } from './libraries.js';

/** A remedy for a word that is not among the valid ones. */
export function suggest(word: string, valid: readonly string[]): string {
  const { closest, distance } = levenshtein();
  const nearest = closest(word.toLowerCase(), valid);
  const isClose = distance(word.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, word.length / 2);
  const all = `Valid here: ${valid.join(', ')}.`;
  return isClose ? `Did you mean "${nearest}"?` : `The nearest is "${nearest}". ${all}`;
}

/** The name that a mistyped one most likely meant, if any is close. */
export function suggestName(word: string, names: readonly string[]): string | undefined {
  return names.find(
    (name) => levenshtein().distance(word.toLowerCase(), name.toLowerCase()) <= Math.min(2, word.length / 4),
  );
}

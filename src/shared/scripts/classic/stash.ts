import { nameHash } from '../../base/hash.js';

/**
 * A place for a value that a bundle needs while it loads, and deletes afterwards. It is no global, and no
 * declaration in a script can hide it.
 */
export function stashFor(owner: string): string {
  return `"".constructor.rb${nameHash(owner)}`;
}

/** Reports `error` at once, as for a script that threw. Sites often have a `reportError` of their own. */
export const REPORT =
  'typeof document == "object" ? function (i) { i.onclick = function () { throw error; }; i.click(); }' +
  '(document.createElement("i")) : reportError(error);';

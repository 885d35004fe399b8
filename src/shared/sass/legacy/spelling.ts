import path from 'node:path';
import type { CanonicalizeContext } from 'sass';
import { decodePath } from '../../base/paths.js';
import { isTrivia } from '../../text/css-tokens.js';
import { type SassLoader, syntaxOf } from '../loader.js';
import { statementsOf } from '../statements.js';

const LOADS = new Set(['@import', '@use', '@forward']);

/** Sass drops the `./` of a load before it asks. node-sass did not, and its importers tell relative loads by it. */
export function loadAsWritten(loader: SassLoader, encoded: string, context: CanonicalizeContext): string {
  const url = decodePath(encoded);
  const asker = loader.asker(context);
  const sheet = loader.virtualSheet(context.containingUrl?.href ?? '');
  const text = sheet?.contents ?? loader.sources.get(asker)?.text ?? '';
  if (!text.includes(`./${url}`)) return url;
  for (const statement of statementsOf(text, sheet ? (sheet.syntax ?? 'scss') : syntaxOf(asker))) {
    const [rule, ...rest] = statement.filter((token) => !isTrivia(token));
    if (!rule || !LOADS.has(rule.raw)) continue;
    const strings = rest.filter(({ type }) => type === 'string-token').map(({ raw }) => raw.slice(1, -1));
    const written = strings.find((each) => path.posix.normalize(each) === url);
    if (written !== undefined) return written;
  }
  return url;
}

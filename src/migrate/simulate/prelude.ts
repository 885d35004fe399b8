// Text that was put around a source before it was compiled is no banner of the output.
import { isString } from '../../shared/base/guards.js';
import { isTrivia, tokenize } from '../../shared/text/css-tokens.js';
import type { Project } from '../project.js';
import { extensionOf, type Item, merged } from './item.js';

const hasCode = (text: unknown): text is string => isString(text) && !tokenize(text, 'scss').every(isTrivia);

export function withPrelude({ packageJson }: Project, item: Item, doubt: (text: string) => void): Item {
  if (!/^\.(?:s[ac]ss|less|styl)$/.test(extensionOf(item))) return item;
  const { banner, footer, ...rest } = item.keys;
  if (!hasCode(banner) && !hasCode(footer)) return item;
  const prelude = /^\.s[ac]ss$/.test(extensionOf(item)) && hasCode(banner) ? banner : undefined;
  for (const text of [prelude ? undefined : banner, footer].filter(hasCode))
    doubt(
      `${JSON.stringify(text.slice(0, 60))} was added to ${item.relative} before compiling. Put it into an entry of its own.`,
    );
  const keys = { ...rest, ...(!hasCode(banner) && { banner }), ...(!hasCode(footer) && { footer }) };
  const sass = prelude && { prelude: prelude.replaceAll('[package.version]', String(packageJson.version)) };
  return { ...item, keys: sass ? merged(keys, { sass }) : keys };
}

// The key `replace` acts on the project's sources. An old step may have acted on compiled text, a package or a banner.
import path from 'node:path';
import { isString } from '../../shared/base/guards.js';
import { inPackage } from '../../shared/base/paths.js';
import type { Keys } from '../description.js';
import type { Effect } from '../plugins/effect.js';
import { REPLACE_IN_CSS } from '../plugins/generated.js';
import type { Project } from '../project.js';
import { extensionOf, type Item, merged } from './item.js';

type Replacement = NonNullable<Keys['replace']>[number];

/** Compilers pass these on as they are, and they may stand in kept comments, which PostCSS does not see. */
const PLACEHOLDER = /^[^"']*(?:@@\w|%%\w|__[A-Z]|\{\{|<%|[Vv]ersion|VERSION)[^"']*$/;
/** A name, a path or a URL, which no tool spells in another way. */
const PLAIN = /^(?:url\((?=\.|\/))?(?:[\w./@%$~-]|:\/\/)+$/;

export function withReplacement(
  project: Project,
  item: Item,
  replacement: Replacement,
  used: (effect: Effect) => void,
  doubt: (text: string) => void,
): Item {
  const { keys, parts, relative } = item;
  const sought = replacement.text ?? replacement.pattern?.replaceAll(/\\(?=\W)/g, '') ?? '';
  const isPlaceholder = PLACEHOLDER.test(sought);
  const isSheet = extensionOf(item) === '.css';
  const hasPackage = parts.some(({ file }) => inPackage(file));
  const isCompiled = parts.some(({ file, isEntry }) => isEntry ?? !file.toLowerCase().endsWith(extensionOf(item)));
  const isChanged = isCompiled || Boolean(keys.minimize ?? keys.target ?? keys.postcss ?? keys.ng_annotate);
  const check = (why: string): void =>
    doubt(`In ${relative}, the old build replaced ${JSON.stringify(replacement.text ?? replacement.pattern)} ${why}.`);
  const taking = (more: Keys): Item => ({
    ...item,
    kind: item.kind === 'copy' ? 'compiled' : item.kind,
    writtenAt: undefined,
    keys: merged(withTextsChanged(keys, replacement), more),
  });

  if (isSheet && (isChanged || hasPackage) && !isPlaceholder && keys.postcss !== true) {
    if (keys.minimize && !PLAIN.test(sought))
      check('after minimizing. That now happens before, so check that it still matches');
    used({ modules: { [REPLACE_IN_CSS.file]: REPLACE_IN_CSS.code } });
    return taking({ postcss: { [`./${REPLACE_IN_CSS.file}`]: { replacements: [replacement] } } });
  }
  if (isChanged && !isPlaceholder && (isSheet || !PLAIN.test(sought)))
    check('in compiled or minimized text. "replace" acts on the sources, so check that it matches there');
  else if (parts.some(({ file }) => inPackage(file) && changes(project, file, replacement) !== false))
    check('in a package. "replace" leaves packages alone, so do it in one of "transforms"');
  return taking({ replace: [replacement] });
}

/** A plain copy of such a page would lack what was put in. A time stamp against caches is not worth a page's rule. */
export function fillsPage(project: Project, item: Item, replacement: Replacement): boolean {
  const isPage = item.kind === 'copy' && /^\.html?$/.test(extensionOf(item));
  return (
    isPage && !/\d{10}/.test(replacement.with) && changes(project, item.parts[0]?.file ?? '', replacement) === true
  );
}

/** Nothing for a file that is not there. */
function changes({ root, reader }: Project, name: string, replacement: Replacement): boolean | undefined {
  const file = path.join(root, name);
  const text = reader.isFile(file) ? reader.bytes(file).toString() : undefined;
  return text === undefined ? undefined : replaced(text, replacement) !== text;
}

function replaced(value: string, { text, pattern = '', flags = '', with: put }: Replacement): string {
  return text ? value.split(text).join(put) : value.replace(new RegExp(pattern, `${flags}g`), put);
}

function withTextsChanged(keys: Keys, replacement: Replacement): Keys {
  const { banner, footer } = keys;
  return {
    ...keys,
    ...(isString(banner) && { banner: replaced(banner, replacement) }),
    ...(isString(footer) && { footer: replaced(footer, replacement) }),
  };
}

// What a concatenation makes of files that may each have been through other steps.
import path from 'node:path';
import { isString } from '../../shared/base/guards.js';
import { hasCode } from '../../shared/text/comments.js';
import type { Keys } from '../description.js';
import type { Effect } from '../plugins/effect.js';
import { extensionOf, isSame, type Item, madePart, merged } from './item.js';

/** Settings that would change a file which did not have them. The others can hold for a whole bundle. */
const TELLING = ['replace', 'define', 'drop', 'postcss', 'banner', 'footer'] as const;

function tellingOf(item: Item): Keys {
  const isCode = (text: unknown): boolean => isString(text) && extensionOf(item) === '.js' && hasCode(text);
  const keys = TELLING.filter((key) =>
    key === 'banner' || key === 'footer' ? isCode(item.keys[key]) : item.keys[key] !== undefined,
  );
  return Object.fromEntries(keys.map((key) => [key, item.keys[key]]));
}

export function joined(
  items: readonly Item[],
  name: string,
  templates: Effect['templates'],
  doubt: (text: string) => void,
): Item {
  const relative = path.posix.normalize(name || (items[0]?.relative ?? ''));
  if (templates)
    return {
      relative,
      kind: 'joined',
      keys: {},
      parts: items.flatMap(({ parts }) => parts.map((part) => ({ ...part, template: templates }))),
    };
  const code = items.filter(({ parts }) => !parts[0]?.template);
  const agree = code.every((item) => isSame(tellingOf(item), tellingOf(code[0] ?? item)));
  const members = items.map((item): Item => {
    const { writtenAt: file } = item;
    if (agree || Object.keys(tellingOf(item)).length === 0) return items.length > 1 ? wrappedAlone(item) : item;
    if (file !== undefined) return { ...item, keys: {}, parts: [madePart(file)] };
    doubt(
      `Some files of ${relative} had steps of their own (${Object.keys(tellingOf(item)).join(', ')}), which now hold for all of them.`,
    );
    return wrappedAlone(item);
  });
  const { hash: _, sourcemap: __, precompress: ___, ...keys } = members.map((item) => item.keys).reduce(merged, {});
  const seen = new Set<string>();
  const parts = members.flatMap((item) => item.parts).filter(({ file }) => seen.size < seen.add(file).size);
  return { relative, kind: 'joined', keys, parts };
}

/** A wrapper around each file is no banner of the bundle. `replace` can put it around each. */
function wrappedAlone(item: Item): Item {
  const { banner = '', footer = '' } = tellingOf(item);
  if (!isString(banner) || !isString(footer) || banner + footer === '' || item.parts.length > 1) return item;
  const { banner: _, footer: __, ...keys } = item.keys;
  const [before, after] = [banner, footer].map((text) => text.replaceAll('$', '$$$$'));
  const oneLine = /\/\//.test(banner) ? `${before}\n` : before?.replaceAll('\n', ' ');
  return { ...item, keys: merged(keys, { replace: [{ pattern: '^[^]+$', with: `${oneLine}$&\n${after}` }] }) };
}

/** Sass that is joined before it is compiled shares its variables, as imports do. */
export function asOneEntry(item: Item): Item {
  const isSass = ({ file }: Item['parts'][number]): boolean => /\.s[ac]ss$/i.test(file);
  const last = item.parts.findLastIndex(isSass);
  if (last < 1 || item.keys.sass?.prelude !== undefined) return item;
  const prelude = `@import ${item.parts
    .slice(0, last)
    .map(({ file }) => JSON.stringify(file.replace(/\.css$/, '')))
    .join(', ')};`;
  const parts = item.parts.slice(last).map((part) => ({ ...part, pattern: part.file }));
  return { ...item, parts, keys: merged(item.keys, { sass: { prelude, load_paths: ['.'] } }) };
}

/** So does Less. It has no prelude, so a new entry imports the files. */
export function asOneLessEntry(item: Item, used: (effect: Effect) => void): Item {
  if (item.kind !== 'joined' || item.parts.length < 2 || extensionOf(item) !== '.less') return item;
  const file = `rulebundle.${item.relative.replaceAll('/', '-')}`;
  used({ modules: { [file]: item.parts.map((part) => `@import (less) ${JSON.stringify(part.file)};\n`).join('') } });
  return { ...item, parts: [madePart(file)] };
}

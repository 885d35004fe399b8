// The steps that inline a sheet's imports and settle its URLs.
import { once } from '../base/libraries.js';
import { step } from '../cache/way.js';
import type { Reader } from '../disk/reader.js';
import { concatenate } from '../text/concatenate.js';
import { Draft } from '../text/draft.js';
import { Flattener, type FlattenSettings } from './flattener.js';
import { askingAuthors, originsOf } from './origins.js';
import type { Style, StyleSettings, StyleStep } from './sheet.js';

export const flatten: StyleStep = step(
  (settings): FlattenSettings =>
    settings.postcss ? { ...taken(settings), urls: 'keep', pass: 'before' } : taken(settings),
  flattened,
);

export const flattenAfterPostcss: StyleStep = step(
  (settings): FlattenSettings | false => settings.postcss && { ...taken(settings), pass: 'after' },
  flattened,
);

function taken({ urls, out, folder, destination, aliases, sourcemap }: StyleSettings): FlattenSettings {
  return { urls, out, folder, destination, aliases, wantsMap: !!sourcemap };
}

function flattened(style: Style, settings: FlattenSettings, reader: Reader): Style {
  const flattener = new Flattener(reader, settings, style.kept);
  const { parts, structure, copy } = flattener.flatten(style);
  const { dependencies, head, urls } = flattener;
  const found = {
    ...style,
    assets: [...urls.assets, ...style.assets],
    variables: urls.variables,
    dependencies: [...style.dependencies, ...dependencies],
  };
  if (style.verbatim && dependencies.size === 0) return { ...found, draft: copy(), isDone: true };
  const draft = Draft.from(parts.length === 1 && parts[0] ? parts[0] : concatenate(parts, settings.wantsMap));
  const origins = once(() => originsOf(parts, style));
  return {
    ...found,
    ...askingAuthors((offset) => origins()(offset)),
    draft,
    structure,
    head: [...head, ...style.head],
    verbatim: undefined,
    expected: [...(style.expected ?? []), ...style.kept.idsIn(draft.code)],
  };
}

import path from 'node:path';
import { step, type Step } from '../cache/way.js';
import type { Reader } from '../disk/reader.js';
import { nearestTsconfig, readTsconfig, type Tsconfig } from '../disk/tsconfig.js';
import { CHARSET } from '../styles/join.js';
import type { Style, StyleSettings, StyleStep } from '../styles/sheet.js';
import { isAscii } from '../text/ascii.js';
import { Draft } from '../text/draft.js';
import { KeptComments } from '../text/kept-comments.js';
import { reindent, withLinefeed } from './format.js';
import { runSass } from './run.js';
import type { SassService } from './service.js';
import { sheetOf } from './sheet.js';

export const compileSass: Step<Style, StyleSettings, { readonly sass: SassService }> = step(
  ({ sass, order, aliases, tsconfig, keepLicenses, keepCompiled, sourcemap, minimize, out, folder }) => ({
    sass,
    order,
    aliases,
    tsconfig,
    keepLicenses,
    keepCompiled,
    wantsMap: !!sourcemap,
    // Minimizing starts from expanded CSS, which has the better source map.
    compressed: sass.compressed && !minimize,
    out,
    folder,
  }),
  async (style, { sass, tsconfig, ...settings }, reader, compilers) => {
    const entry = style.file;
    const kept = new KeptComments(settings.keepLicenses);
    const result = await runSass(reader, compilers.sass, {
      entry,
      settings: sass,
      order: settings.order,
      kept,
      output: settings.compressed ? { style: 'compressed' } : undefined,
      aliases: settings.aliases,
      tsconfig: () => tsconfig ?? tsconfigNear(reader, entry),
      place: { out: reader.workspace.resolve(settings.out), folder: settings.folder },
    });
    const sheet = sheetOf(result, settings);
    const lost = result.preparer.lost.map((id) => `/*!§${id}*/\n`).join('');
    const compiled = settings.keepCompiled
      ? kept.restore(reindent(Draft.from({ code: sheet.draft.code }), sass), 'written', []).code
      : undefined;
    return {
      ...style,
      ...sheet,
      draft: sheet.draft.withCode(sheet.draft.code + lost),
      kept,
      compiled:
        compiled === undefined ? undefined : withLinefeed(isAscii(compiled) ? compiled : CHARSET + compiled, sass),
      assets: result.assets?.emitted ?? [],
      dependencies: [...result.loader.sources.values()].filter(({ file }) => file !== entry).map(({ name }) => name),
    };
  },
);

/** It comes while the kept comments are still out of its reach. */
export const reindentSass: StyleStep = step(
  ({ minimize, sass }) => !minimize && { indent: sass.indent },
  (style, settings) => ({ ...style, draft: reindent(style.draft, settings) }),
);

export const finishSass: StyleStep = step(
  ({ minimize, sass }) => ({ linefeed: minimize ? '\n' : sass.linefeed }),
  (style, settings) => ({
    ...style,
    draft: style.draft.withCode(withLinefeed(style.draft.code, settings)),
  }),
);

export function tsconfigNear(reader: Reader, entry: string): Tsconfig | undefined {
  const file = nearestTsconfig(reader, path.dirname(entry));
  return file === undefined ? undefined : readTsconfig(reader, file);
}

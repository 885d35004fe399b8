import path from 'node:path';
import type { SassSettings } from '../config/sass-settings.js';
import { isCallable, isRecord } from '../guards.js';
import { isAscii } from '../source/ascii.js';
import { Draft } from '../source/draft.js';
import { KeptComments } from '../source/kept-comments.js';
import type { Reader } from '../source/reader.js';
import { nearestTsconfig, readTsconfig, type Tsconfig } from '../source/tsconfig.js';
import { aliasKey, compileSheet } from '../styles/compile.js';
import { CHARSET } from '../styles/join.js';
import type { StylePiece, StyleSettings } from '../styles/sheet.js';
import type { Task } from '../task.js';
import { reindent, withLinefeed } from './format.js';
import { withoutMarks } from './prepare.js';
import { runSass } from './run.js';
import { sheetOf } from './sheet.js';

export interface SassEntry {
  readonly sass: SassSettings;
  /** The tsconfig that the config names, for its `paths`. */
  readonly tsconfig?: Tsconfig;
  /** Whether to keep the CSS as Sass made it. */
  readonly keepCompiled: boolean;
}

export function compileSassFile(
  task: Task,
  entry: string,
  style: StyleSettings,
  { sass, tsconfig, keepCompiled }: SassEntry,
): Promise<StylePiece> {
  const { context, workspace } = task;
  const settings = { ...style, minimize: style.minimize || sass.compressed };
  const key = [
    settings,
    describeCode({ ...sass, loadPaths: sass.loadPaths.map((folder) => workspace.name(folder)) }),
    aliasKey(task),
    tsconfig?.config.compilerOptions,
    keepCompiled,
  ];
  return task.run('sass', entry, key, async (reader) => {
    const kept = new KeptComments(settings.keepLicenses);
    const result = await runSass(reader, context.sass, {
      entry,
      settings: sass,
      kept,
      marksUrls: settings.urls !== 'keep',
      aliases: context.aliases,
      tsconfig: () => tsconfig ?? tsconfigNear(reader, entry),
      place: { out: workspace.resolve(settings.out), folder: settings.folder },
    });
    const sheet = sheetOf(result, settings.sourcemap);
    const lost = result.preparer.lost.map((id) => `/*!§${id}*/\n`).join('');
    const piece = await compileSheet(
      reader,
      context,
      { ...sheet, draft: sheet.draft.withCode(sheet.draft.code + lost) },
      settings,
      kept,
      { finish: settings.minimize ? undefined : (draft) => reindent(draft, sass) },
    );
    const compiled = keepCompiled
      ? withoutMarks(kept.restore(reindent(Draft.from({ code: sheet.draft.code }), sass), 'written', []).code)
      : undefined;
    const code = withoutMarks(piece.code);
    return {
      ...piece,
      code: settings.minimize ? code : withLinefeed(code, sass),
      compiled:
        compiled === undefined ? undefined : withLinefeed(isAscii(compiled) ? compiled : CHARSET + compiled, sass),
      assets: [...piece.assets, ...(result.assets?.emitted ?? [])],
      dependencies: [
        ...[...result.loader.sources.values()].filter(({ file }) => file !== entry).map(({ name }) => name),
        ...piece.dependencies,
      ],
    };
  });
}

export function tsconfigNear(reader: Reader, entry: string): Tsconfig | undefined {
  const file = nearestTsconfig(reader, path.dirname(entry));
  return file === undefined ? undefined : readTsconfig(reader, file);
}

/** Settings that may hold code, in a form for a job's key. Results that called code are not kept on disk, so its text is enough. */
export function describeCode(value: unknown, depth = 0): unknown {
  if (isCallable(value) || value instanceof RegExp) return String(value);
  if (Array.isArray(value)) return value.map((item) => describeCode(item, depth + 1));
  if (!isRecord(value)) return value;
  return depth > 5 ? '' : Object.entries(value).map(([key, item]) => [key, describeCode(item, depth + 1)]);
}

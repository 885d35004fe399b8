import { isUtf8 } from 'node:buffer';
import { concatenate } from '../source/concatenate.js';
import { Draft } from '../source/draft.js';
import { KeptComments } from '../source/kept-comments.js';
import type { Reader } from '../source/reader.js';
import type { BuildContext, Task } from '../task.js';
import { Flattener } from './flatten.js';
import { minimizeStyles } from './minimize.js';
import { readSheet, type Sheet, type StylePiece, type StyleSettings } from './sheet.js';

export function compileCssFile(task: Task, file: string, settings: StyleSettings): Promise<StylePiece> {
  return task.run('css', file, [settings, aliasKey(task)], (reader) => {
    const sheet = readSheet(reader, file, settings.sourcemap);
    const mayCopy = settings.alone && !settings.minimize && isPlainUtf8(reader.bytes(file));
    return compileSheet(reader, task.context, sheet, settings, new KeptComments(settings.keepLicenses), { mayCopy });
  });
}

/** The host's aliases in a form for a job's key. */
export function aliasKey({ context, workspace }: Task): string[] {
  return context.aliases.map(({ find, replacement }) => `${String(find)} ${replacement.replace(workspace.base, '.')}`);
}

/** Whether the bytes say the same when they are written again as UTF-8 without a mark. */
function isPlainUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && !/^(?:\xef\xbb\xbf|@charset (?!"utf-8"))/i.test(bytes.toString('latin1', 0, 20));
}

interface SheetOptions {
  /** Whether a sheet without local imports may stay as it is, but for its URLs. */
  readonly mayCopy?: boolean;
  /** A last change, made while the kept comments are still out of its reach. */
  readonly finish?: (draft: Draft) => Draft;
}

export async function compileSheet(
  reader: Reader,
  context: BuildContext,
  sheet: Sheet,
  settings: StyleSettings,
  kept: KeptComments,
  { mayCopy, finish }: SheetOptions,
): Promise<StylePiece> {
  const flattener = new Flattener(reader, settings, context.aliases, kept);
  const { parts, copy } = flattener.flatten(sheet);
  const facts = { assets: flattener.urls.assets, dependencies: [...flattener.dependencies] };
  if (mayCopy && facts.dependencies.length === 0) return { ...facts, ...copy().finish(), head: [], verbatim: true };

  const whole = Draft.from(parts.length === 1 && parts[0] ? parts[0] : concatenate(parts, settings.sourcemap));
  const expected = kept.idsIn(whole.code);
  const draft = settings.minimize ? await minimizeStyles(context.esbuild, whole) : whole;
  return {
    ...facts,
    ...kept.restore(finish?.(draft) ?? draft, settings.minimize ? 'minimized' : 'written', expected),
    head: flattener.head,
  };
}

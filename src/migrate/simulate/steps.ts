// Applies one step of an old pipeline to the files in its stream.
import path from 'node:path';
import { mrmime } from '../../shared/base/libraries.js';
import type { Keys, Step } from '../description.js';
import { CODE, type Effect } from '../plugins/effect.js';
import { effectsOf } from '../plugins/table.js';
import type { Project } from '../project.js';
import { extensionOf, type Item, madePart, merged } from './item.js';
import { asOneEntry, asOneLessEntry, joined } from './join.js';
import { withPrelude } from './prelude.js';
import { fillsPage, withReplacement } from './replace.js';
import { matcher } from './sources.js';

/** Hears what a step needs, and what of it is lost. */
export interface Witness {
  readonly used: (effect: Effect) => void;
  readonly skipped: (plugin: string, why: string) => void;
  readonly doubt: (text: string) => void;
}

const UNCOMPILED = ['.scss', '.sass', '.less', '.styl', '.coffee', '.ts', '.tsx'];

function isCode(item: Item): boolean {
  return item.kind === 'page' || [...CODE, ...UNCOMPILED].includes(extensionOf(item));
}

function takenBy(globs: readonly string[]): (relative: string) => boolean {
  const tests = globs.map((glob) => ({
    takes: !glob.startsWith('!'),
    hasFolder: glob.includes('/'),
    test: matcher(glob.replace(/^!/, '')),
  }));
  return (relative) =>
    tests.findLast(({ hasFolder, test }) => test(hasFolder ? relative : path.posix.basename(relative)))?.takes ??
    tests.every(({ takes }) => !takes);
}

export function applyStep(project: Project, step: Step, items: readonly Item[], witness: Witness): readonly Item[] {
  const isChosen = step.only ? takenBy(step.only) : (): boolean => true;
  const effects = effectsOf(project, step);
  if (!effects) {
    witness.skipped(
      step.plugin,
      'it is not known to init. If it changes scripts or stylesheets, call it from "transforms" or "postcss"',
    );
    // What it made of a template or of data is not the file as it is.
    const isMedia = ({ relative }: Item): boolean =>
      /^(?:image|font|audio|video)\//.test(mrmime().lookup(relative) ?? 'font/');
    return items.filter(
      (item) =>
        !isChosen(item.relative) ||
        item.kind === 'page' ||
        CODE.includes(extensionOf(item)) ||
        UNCOMPILED.includes(extensionOf(item)) ||
        (isMedia(item) && !/\.(?:pug|njk|hbs|ejs|twig|php|haml)$/.test(item.relative)),
    );
  }
  return effects.reduce((stream, effect) => {
    const { source: file } = effect;
    if (file !== undefined) {
      witness.used(effect);
      const parts = [madePart(file)];
      return [...stream, { relative: file, kind: 'copy' as const, keys: {}, parts }];
    }
    const fits = (relative: string): boolean =>
      isChosen(relative) && (effect.on?.includes(path.posix.extname(relative).toLowerCase()) ?? true);
    // A page stands for the bundles of its blocks too.
    const acts = (item: Item): boolean =>
      fits(item.relative) || (item.kind === 'page' && !!effect.keys && ['page.js', 'page.css'].some(fits));
    if (effect.skipped && (stream.length === 0 || stream.some(acts))) witness.skipped(step.plugin, effect.skipped);
    if (!stream.some(acts)) return stream;
    witness.used(effect);
    return applyEffect(project, effect, stream, acts, (why) => witness.skipped(step.plugin, why), witness);
  }, items);
}

function applyEffect(
  project: Project,
  effect: Effect,
  items: readonly Item[],
  acts: (item: Item) => boolean,
  skip: (why: string) => void,
  { doubt, used }: Witness,
): readonly Item[] {
  const { join, filter, order, index } = effect;
  const others = items.filter((item) => !acts(item));
  if (effect.consumes) return others;
  if (join !== undefined) return [...others, joined(items.filter(acts), join, effect.templates, doubt)];
  if (index !== undefined) return [{ relative: index, kind: 'index', parts: [], keys: {}, listed: items }];
  if (filter) return items.filter((item) => takenBy(filter)(item.relative));
  if (order) {
    const tests = order.map(matcher);
    const rank = ({ relative, parts }: Item): number =>
      tests.findIndex((test) => test(relative) || test(parts[0]?.file ?? '')) + 1 || Infinity;
    return items.toSorted((a, b) => rank(a) - rank(b) || a.relative.localeCompare(b.relative, 'en'));
  }
  const [replacement] = effect.keys?.replace ?? [];
  return items.flatMap((item) => {
    if (!acts(item)) return item;
    if (replacement && effect.isReplacing && CODE.includes(extensionOf(item)))
      return withReplacement(project, item, replacement, used, doubt);
    if (replacement && fillsPage(project, item, replacement)) return changed({ ...effect, pages: true }, item, skip);
    const [had, given] = [item.keys.postcss, effect.keys?.postcss];
    if (had && given && (had === true) !== (given === true)) {
      const names = Object.keys(had === true ? given : had).join(', ');
      doubt(`${item.relative} passed both the project's PostCSS config and ${names}. Add the latter to that config.`);
      return changed({ ...effect, keys: { ...effect.keys, postcss: true } }, item, skip);
    }
    return changed(effect, effect.to ? asOneLessEntry(withPrelude(project, item, doubt), used) : item, skip);
  });
}

function changed(effect: Effect, item: Item, skip: (why: string) => void): Item[] {
  const { to, keys, isEntry, bundler, rename, pages } = effect;
  if (bundler)
    return [{ ...item, parts: item.parts.map((part) => ({ ...part, bundler: { ...part.bundler, ...bundler } })) }];
  if (rename) return [{ ...item, relative: path.posix.normalize(rename(item.relative)) }];
  if (!keys && !to) return [item];
  const { hash, ...rest } = keys ?? {};
  if (!pages && !to && !isCode(item)) {
    if (Object.keys(rest).some((key) => key !== 'urls'))
      skip(`it changed ${extensionOf(item) || 'other'} files, which are now copied as they are`);
    return [hash ? { ...item, keys: { ...item.keys, hash }, writtenAt: undefined } : item];
  }
  const isSass = to === '.css' && item.parts.some(({ file }) => /\.s[ac]ss$/i.test(file));
  if (isSass && item.kind === 'copy' && path.posix.basename(item.relative).startsWith('_')) return [];
  if (to && item.relative.endsWith('.d.ts')) return [];
  const start = isSass && item.kind === 'joined' && !item.keys.sass ? asOneEntry(item) : item;
  // Files that were joined first shared one scope.
  const shared: Keys = isEntry && item.parts.length > 1 && !item.parts[0]?.isEntry ? { globals: 'entry' } : {};
  const isUntouched = !to && Object.keys(rest).length === 0;
  return [
    {
      relative: to ? item.relative.replace(/\.[^./]+$/, to) : item.relative,
      kind: pages ? 'page' : item.kind === 'copy' && !isUntouched ? 'compiled' : item.kind,
      parts: isEntry ? start.parts.map((part) => ({ ...part, isEntry })) : start.parts,
      keys: merged(start.keys, { ...keys, ...shared }),
    },
  ];
}
